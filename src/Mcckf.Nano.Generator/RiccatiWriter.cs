using static Mcckf.Nano.Generator.Code;

namespace Mcckf.Nano.Generator;

/// <summary>Unrolls <c>Riccati.Update</c> for one shape. P's lower triangle is in the locals p00, p10, p11 and so on.</summary>
internal sealed class RiccatiWriter(Code code, Shape shape) : StepWriter(code, shape)
{
    private const string Kind = "Riccati";

    // A preset's step for one channel stores as little as it can.
    private bool IsTerse => !Shape.IsDense && !Shape.Many;

    public static void WriteAll(Code code)
    {
        code.Member("internal abstract partial class UnrolledRiccati", () =>
            WriteChoice(code, "internal static UnrolledRiccati? For(Estimate estimate)", Shapes.Riccati, Kind, "estimate"));
        Array.ForEach(Shapes.Riccati, shape => new RiccatiWriter(code, shape).WriteClass());
    }

    private static string P(int i, int j) => $"p{Math.Max(i, j)}{Math.Min(i, j)}";

    private string Stored(int i, int j) => Shape.InFields ? "_" + P(i, j) : $"old[{Math.Max(i, j) * N + Math.Min(i, j)}]";

    private string Q(int i, int j) => Shape.InFields ? $"_q{i}{j}" : $"q[{i * N + j}]";

    private IEnumerable<string> Lower(Func<int, int, string?> line) => Shape.Lower.Select(at => line(at.I, at.J)).OfType<string>();

    private void WriteClass() => Code.Member($"internal sealed class {Shape.Class(Kind)} : UnrolledRiccati", () =>
    {
        Field[] constant = Shape.Interval?.Constants ?? [.. Shape.States.Select(i => new Field($"_caution{i}", $"Caution({i})"))];
        List<Field> loaded = [.. ModelFields()];
        loaded.AddRange(Shape.Lower.Where(_ => Shape.InFields).Select(at => new Field(Q(at.I, at.J), $"Estimate.Q[{at.I * N + at.J}]")));
        if (!Shape.IsDense)
        {
            loaded.Add(new Field("_density", "CalmDensity * Estimate.Drift.Factor"));
        }

        Code.Fields("readonly double", constant.Select(field => field.Name));
        Code.Fields("double", loaded.Select(field => field.Name).Concat(Shape.InFields ? Lower(Stored) : []));
        Code.Lines("");
        string inFields = Shape.InFields ? "true" : "false";
        Code.Member($"internal {Shape.Class(Kind)}(Estimate estimate) : base(estimate, inFields: {inFields})", () =>
        {
            Code.When(Shape.PresetOnly, "Motion motion = estimate.Model.Motion!;");
            Code.Lines(constant.Select(field => field.Assignment));
            Code.When(!Shape.IsDense, $"Serve(Preset.{Shape.Name});");
        });
        WriteUpdate(timed: false, () => Step(null));
        if (Shape.Interval != null)
        {
            WriteUpdate(timed: true, () => Step(Shape.Interval));
        }

        WriteLoad(loaded);
        if (Shape.InFields)
        {
            Code.Member("internal override void Read(double[] p)", Lower((i, j) => $"p[{i * N + j}] = {Stored(i, j)};"));
            Code.Member("internal override void ReadVariances(double[] variances)", Each(i => $"variances[{i}] = {Stored(i, i)};"));
            Code.Member("protected override void Write(double[] p)", Lower((i, j) => $"{Stored(i, j)} = p[{i * N + j}];"));
        }
    });

    // One period of the periodic model or, given an interval, t seconds.
    private void Step(Interval? interval)
    {
        Begin(Shape.InFields ? [] : interval == null ? ["q = Estimate.Q", "old = P"] : ["old = P"]);
        string periods = Shape.IsDense ? "Estimate.Periods" : "1";
        if (interval == null)
        {
            PredictState(Shape.F, Shape.Push, isPublished: Shape.Push == null);
            PredictCovariance(Shape.F, Q);
        }
        else
        {
            periods = "t / Estimate.Model.Dt";
            Code.If("!(0 <= t && t <= Longest)", "return Decline();");
            Code.Lines(["double d = _density * t;", .. interval.Setup]);
            PredictState((i, j) => interval.F[i * N + j], interval.Push, isPublished: false);
            PredictCovariance((i, j) => interval.F[i * N + j], (i, j) => interval.Q[i * (i + 1) / 2 + j]);
        }

        if (Shape.IsDense)
        {
            Code.If($"!({Dot(N, i => $"_caution{i}", i => P(i, i))} < 1)", "return Decline();");
        }

        Code.Lines("", "// x += P hᵀ e / s and P −= P hᵀ h P / s, where s = hPhᵀ + r/λ", "bool done = true;");
        Code.When(Shape.IsDense && N == 1, Each(i => $"{Scratch(i)};"));
        EachChannel(() => Measure(periods, j => interval == null ? $"next[{j}]" : "expected"));
        Publish(Shape.Push);
        Code.When(!IsTerse, Lower((i, j) => $"{Stored(i, j)} = {P(i, j)};"));
        if (Shape.IsDense)
        {
            Normalise();
        }
        else
        {
            string inRange = "(x0 -= Middle) * x0 < HalfSquared" + (N == 1 ? "" : " && (x0 = Predicted[0] - Middle) * x0 < HalfSquared");
            IfWraps(() => Code.If($"!({inRange})", $"Normalise({Readings});"));
        }

        Code.Lines("return done;");
    }

    // The published prediction serves if it is for this interval and this input. Otherwise x = F x + B u, in place.
    private void PredictState(Func<int, int, string> f, string[]? push, bool isPublished)
    {
        Code.When(push != null, "double u = Estimate.Inputs[0];");
        Code.Lines(Declare(X, i => isPublished ? $"next[{i}]" : $"State[{i}]"));
        if (isPublished)
        {
            return;
        }

        // A row that reads an earlier state is worked out before that changes.
        string[] moved = [.. Each(i => Sum(Dot(N, j => f(i, j), X), push?[i] ?? "0"))];
        foreach (int i in Shape.States.Where(i => Enumerable.Range(0, i).Any(j => f(i, j) != "0")))
        {
            Code.Lines($"{Scratch(i)} = {moved[i]};");
            moved[i] = $"a{i}";
        }

        Code.Lines(Shape.States.Where(i => moved[i] != X(i)).Select(i => $"x{i} = {moved[i]};"));
        Code.When(Shape.Many, "double expected = x0;");
    }

    // One row a of F P at a time. An entry of that row which is needed only once is not stored.
    private void PredictCovariance(Func<int, int, string> f, Func<int, int, string> q)
    {
        Code.Lines("", "// P = F P Fᵀ + G Q Gᵀ");
        foreach (int i in Shape.States)
        {
            int[] columns = [.. Enumerable.Range(0, i + 1)];
            string[] a = [.. Each(k => Dot(N, l => f(i, l), l => Stored(l, k)))];
            foreach (int k in Shape.States.Where(k => a[k].Contains(' ') && columns.Count(j => f(j, k) != "0") > 1))
            {
                Code.Lines($"{Scratch(k)} = {a[k]};");
                a[k] = $"a{k}";
            }

            Code.Lines(columns.Select(j => $"double {P(i, j)} = {Sum(Dot(N, k => Group(a[k]), k => f(j, k)), q(i, j))};"));
        }
    }

    private void Measure(string periods, Func<int, string> predicted)
    {
        // A small dense step loses more by asking first whether a reading is there than by working on one that is not.
        if (Shape.Many && (N > 3 || !Shape.IsDense))
        {
            Code.If("reading * 0 != 0", $"c.Skip(reading, {periods});", "continue;");
        }

        if (Shape.IsDense)
        {
            MeasureDense(periods, predicted);
        }
        else
        {
            MeasureFirstState(periods, predicted);
        }
    }

    // The vector a is P hᵀ.
    private void MeasureDense(string periods, Func<int, string> predicted)
    {
        LoadRow();
        Code.Lines(Each(i => $"a{i} = {Dot(N, Shape.H, j => P(i, j))};"));
        Innovate(predicted, Shorten);
        Code.Lines($"double s = {Dot(N, Shape.H, i => $"a{i}")} + c.R;");
        Weigh(() => Code.Lines($"s = s - c.R + c.Weigh(e, {periods});"));
        Code.Lines(Each(i => $"x{i} += a{i} * move;"));
        Code.Lines(Lower((i, j) => $"{P(i, j)} -= {(j > 0 ? "e" : i == 0 ? "a0 / s" : $"(e = a{i} / s)")} * a{j};"));
    }

    // P hᵀ is P's first column. That column keeps r/s of itself, which cancels no digits.
    private void MeasureFirstState(string periods, Func<int, string> predicted)
    {
        Innovate(predicted, e => Code.If($"!({e} * {e} <= HalfSquared)", $"{e} = Shorten({e}, reading);"));
        Code.Lines("double r = c.R, s = p00 + r;");
        Weigh(() =>
        {
            if (N > 2)
            {
                Code.If("!(s < Widest * r)", "return Decline();");
            }

            Code.When(IsTerse, "c.Variance = s;");
            Code.Lines($"s = p00 + (r = c.Weigh(e, {periods}));");
        });
        Func<int, int, string> result = IsTerse ? Stored : P;
        Code.Lines(Each(i => $"x{i} += {P(i, 0)} * move;"));
        Code.Lines(Lower((i, j) => j == 0 ? null : $"{result(i, j)} = {P(i, j)} - {P(i, 0)} / s * {P(j, 0)};"));
        Code.When(N > 1, "r /= s;");
        Code.Lines(Each(i => $"{result(i, 0)} = {P(i, 0)} * {(N > 1 ? "r" : "(r / s)")};"));
    }

    // Channel.Judge, in line. Only a reading that does not pass unasked costs a call.
    private void Weigh(Action ask)
    {
        Code.When(!IsTerse, "c.Variance = s;");
        Code.If($"{Gates("Channel.LeastBiasGate")} && --c.Left > 0", "c.Bias = bias;");
        Code.Block("else", () =>
        {
            ask();
            Code.Lines("move = c.Move;", $"done {(Shape.Many ? "&=" : "=")} !c.Pending;");
        });
    }
}
