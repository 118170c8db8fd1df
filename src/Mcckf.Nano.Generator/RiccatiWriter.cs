using static Mcckf.Nano.Generator.Code;

namespace Mcckf.Nano.Generator;

/// <summary>Unrolls <c>Riccati.Update</c> for one shape.</summary>
internal sealed class RiccatiWriter(Code code, Shape shape) : StepWriter(code, shape)
{
    private const string Kind = "Riccati";

    public static void WriteAll(Code code)
    {
        code.Member("internal abstract partial class UnrolledRiccati", () =>
            WriteChoice(code, "internal static UnrolledRiccati? For(Estimate estimate)", Shapes.Riccati, Kind, "estimate"));
        Array.ForEach(Shapes.Riccati, shape => new RiccatiWriter(code, shape).Write());
    }

    // An entry of a symmetric matrix, of which the lower triangle is kept.
    private static string Entry(string name, int i, int j) => $"{name}{Math.Max(i, j)}{Math.Min(i, j)}";

    private static string P(int i, int j) => Entry("p", i, j);

    // A preset's step for one channel stores as little as it can.
    private bool IsTerse => !Shape.IsDense && !Shape.Many;

    private IEnumerable<string> Lower(Func<int, int, string> line) => Shape.Lower.Select(at => line(at.I, at.J));

    private string Stored(int i, int j) => Shape.InFields ? Entry("_p", i, j) : $"old[{Math.Max(i, j) * N + Math.Min(i, j)}]";

    private string Q(int i, int j) => Shape.InFields ? Entry("_q", i, j) : $"q[{i * N + j}]";

    private void Write() => Code.Member($"internal sealed class {Shape.Class(Kind)} : UnrolledRiccati", () =>
    {
        (string Field, string Value)[] changing =
        [
            .. Constants(),
            .. Shape.Lower.Where(_ => Shape.InFields).Select(at => (Q(at.I, at.J), $"Estimate.Q[{at.I * N + at.J}]")),
            .. Shape.IsDense ? [] : new[] { ("_density", "CalmDensity * Estimate.Drift.Factor") },
        ];
        (string Field, string Value)[] constant = Shape.Interval?.Constants ?? [.. Shape.States.Select(i => ($"_caution{i}", $"Caution({i})"))];
        Code.Fields("readonly double", constant.Select(pair => pair.Field));
        Code.Fields("double", changing.Select(pair => pair.Field).Concat(Shape.InFields ? Lower(Stored) : []));
        Code.Lines("");
        Code.Member($"internal {Shape.Class(Kind)}(Estimate estimate) : base(estimate, inFields: {(Shape.InFields ? "true" : "false")})", () =>
        {
            Code.Lines(Shape.PresetOnly ? ["Motion motion = estimate.Model.Motion!;"] : []);
            Code.Lines(constant.Select(pair => $"{pair.Field} = {pair.Value};"));
            Code.Lines(Shape.IsDense ? [] : [$"Serve(Preset.{Shape.Name});"]);
        });
        WriteUpdate(timed: false, () => Step(null));
        if (Shape.Interval != null)
        {
            WriteUpdate(timed: true, () => Step(Shape.Interval));
        }

        WriteLoad(changing);
        if (Shape.InFields)
        {
            Code.Member("internal override void Read(double[] p)", () => Code.Lines(Lower((i, j) => $"p[{i * N + j}] = {Stored(i, j)};")));
            Code.Member("internal override void ReadVariances(double[] variances)", () =>
                Code.Lines(Shape.States.Select(i => $"variances[{i}] = {Stored(i, i)};")));
            Code.Member("protected override void Write(double[] p)", () => Code.Lines(Lower((i, j) => $"{Stored(i, j)} = p[{i * N + j}];")));
        }
    });

    private void Step(Interval? interval)
    {
        (string[] Timed, string[] Periodic)? push = Shape.Interval?.Push;
        Begin(Shape.InFields ? [] : interval == null ? ["q = Estimate.Q", "old = P"] : ["old = P"]);
        if (interval != null)
        {
            Code.If("!(0 <= t && t <= Longest)", "return Decline();");
            Code.Lines(["double d = _density * t;", .. interval.Setup]);
        }

        // The published prediction is for one period, and for the input as it was.
        Func<int, int, string> f = interval == null ? Shape.F : (i, j) => interval.F[i * N + j];
        Code.Lines(push == null ? [] : ["double u = Estimate.Inputs[0];"]);
        if (interval == null && push == null)
        {
            Code.Lines(Declare(X, i => $"next[{i}]"));
        }
        else
        {
            Code.Lines(Declare(X, i => $"State[{i}]"));
            string[] moved = [.. Shape.States.Select(i => Sum(Dot(N, j => f(i, j), X), (interval == null ? push?.Periodic : push?.Timed)?[i] ?? "0"))];
            bool coupled = Shape.Lower.Any(at => at.J < at.I && f(at.I, at.J) != "0");
            Code.Lines(coupled ? [$"{Scratch(2)} = {moved[2]};"] : []);
            Code.Lines(Shape.States.Where(i => moved[i] != X(i)).Select(i => $"x{i} = {(coupled && i == 2 ? "a2" : moved[i])};"));
            Code.Lines(Shape.Many ? ["double expected = x0;"] : []);
        }

        Predict(f, interval == null ? Q : (i, j) => interval.Q[i * (i + 1) / 2 + j]);
        if (Shape.IsDense)
        {
            Code.If($"!({Dot(N, i => $"_caution{i}", i => P(i, i))} < 1)", "return Decline();");
        }

        Code.Lines("", "// x += P hᵀ e / s and P −= P hᵀ h P / s, where s = hPhᵀ + r/λ", "bool done = true;");
        Code.Lines(Shape.IsDense ? Shape.States.Select(Scratch).Where(target => target.Contains(' ')).Select(target => target + ";") : []);
        EachChannel(() => Measure(interval != null ? "t / Estimate.Model.Dt" : Shape.IsDense ? "Estimate.Periods" : "1", j => interval == null ? $"next[{j}]" : "expected"));
        Publish(push?.Periodic);
        Code.Lines(IsTerse ? [] : Lower((i, j) => $"{Stored(i, j)} = {P(i, j)};"));
        if (Shape.IsDense)
        {
            Normalise();
        }
        else
        {
            string[] inRange = ["(x0 -= Middle) * x0 < HalfSquared", .. N == 1 ? [] : new[] { "(x0 = Predicted[0] - Middle) * x0 < HalfSquared" }];
            IfWraps(() => Code.If($"!({string.Join(" && ", inRange)})", $"Normalise({(Shape.Many ? "sample" : "reading")});"));
        }

        Code.Lines("return done;");
    }

    private void ShortenInLine(string e) => Code.If($"!({e} * {e} <= HalfSquared)", $"{e} = Shorten({e}, reading);");

    // P = F P Fᵀ + Q, one row a of F P at a time. An entry of that row which is needed once is not stored.
    private void Predict(Func<int, int, string> f, Func<int, int, string> q)
    {
        Code.Lines("", "// P = F P Fᵀ + G Q Gᵀ");
        foreach (int i in Shape.States)
        {
            string[] a = [.. Shape.States.Select(k => Dot(N, l => f(i, l), l => Stored(l, k)))];
            foreach (int k in Shape.States.Where(k => a[k].Contains(' ') && Enumerable.Range(0, i + 1).Count(j => f(j, k) != "0") > 1))
            {
                Code.Lines($"{Scratch(k)} = {a[k]};");
                a[k] = $"a{k}";
            }

            Code.Lines(Enumerable.Range(0, i + 1).Select(j => $"double {P(i, j)} = {Sum(Dot(N, k => Group(a[k]), k => f(j, k)), q(i, j))};"));
        }
    }

    private void Measure(string periods, Func<int, string> predicted)
    {
        if (Shape.Many)
        {
            Code.If("reading * 0 != 0", $"c.Skip(reading, {periods});", "continue;");
        }

        // Where h reads the first state, P hᵀ is P's first column.
        string Gain(int i) => Shape.IsDense ? $"a{i}" : P(i, 0);
        LoadRow();
        Code.Lines(Shape.States.Where(_ => Shape.IsDense).Select(i => $"a{i} = {Dot(N, Shape.H, j => P(i, j))};"));
        Innovate(predicted, Shape.IsDense ? Shorten : ShortenInLine);
        Code.Lines(Shape.IsDense ? $"double s = {Dot(N, Shape.H, Gain)} + c.R;" : "double r = c.R, s = p00 + r;");
        Code.Lines(IsTerse ? [] : ["c.Variance = s;"]);
        Code.If($"{Gates("Channel.LeastBiasGate")} && --c.Left > 0", "c.Bias = bias;");
        Code.Block("else", () =>
        {
            if (!Shape.IsDense && N > 2)
            {
                Code.If($"{(Shape.Many ? "k == 0 && " : "")}!(s < Widest * r)", "return Decline();");
            }

            Code.Lines(IsTerse ? ["c.Variance = s;"] : []);
            Code.Lines(Shape.IsDense ? $"s = s - c.R + c.Weigh(e, {periods});" : $"s = p00 + (r = c.Weigh(e, {periods}));");
            Code.Lines("move = c.Move;", $"done {(Shape.Many ? "&=" : "=")} !c.Pending;");
        });
        Code.Lines(Shape.States.Select(i => $"x{i} += {Gain(i)} * move;"));
        if (Shape.IsDense)
        {
            Code.Lines(Lower((i, j) => j > 0 ? $"{P(i, j)} -= e * a{j};" : i == 0 ? "p00 -= a0 / s * a0;" : $"{P(i, 0)} -= (e = a{i} / s) * a0;"));
            return;
        }

        // The first column keeps r/s of itself, which cancels no digits.
        string Result(int i, int j) => IsTerse ? Stored(i, j) : P(i, j);
        Code.Lines(Shape.Lower.Where(at => at.J > 0).Select(at => $"{Result(at.I, at.J)} = {P(at.I, at.J)} - {P(at.I, 0)} / s * {P(at.J, 0)};"));
        Code.Lines(N == 1 ? [$"{Result(0, 0)} = p00 * (r / s);"] : ["r /= s;", .. Shape.States.Select(i => $"{Result(i, 0)} = {P(i, 0)} * r;")]);
    }
}
