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

    private IEnumerable<string> Lower(Func<int, int, string> line) => Shape.Lower.Select(at => line(at.I, at.J));

    private void Write() => Code.Member($"internal sealed class {Shape.Class(Kind)} : UnrolledRiccati", () =>
    {
        (string Field, string Value)[] constants =
        [
            .. Constants(),
            .. Shape.Lower.Select(at => (Entry("_q", at.I, at.J), $"Estimate.Q[{at.I * N + at.J}]")),
        ];
        (string Field, string Value)[] once = Shape.Interval is Interval interval
            ? [("_density", "motion.Drifts[0] * motion.Drifts[0] * motion.Dt"), .. interval.Constants]
            : [.. Shape.States.Select(i => ($"_caution{i}", $"Caution({i})"))];
        Code.Fields("readonly double", once.Select(pair => pair.Field));
        Code.Fields("double", constants.Select(pair => pair.Field).Concat(Lower((i, j) => Entry("_p", i, j))));
        Code.Lines("");
        Code.Member($"internal {Shape.Class(Kind)}(Estimate estimate) : base(estimate)", () =>
        {
            IEnumerable<string> lines = once.Select(pair => $"{pair.Field} = {pair.Value};");
            if (Shape.IsDense)
            {
                Code.Lines(lines);
                return;
            }

            Code.If($"Pattern.Is(estimate, Preset.{Shape.Name})", ["Motion motion = estimate.Model.Motion!;", .. lines, "Longest = LongestPeriods * motion.Dt;"]);
        });

        WriteUpdate(timed: false, () => Step(null));
        if (Shape.Interval != null)
        {
            WriteUpdate(timed: true, () => Step(Shape.Interval));
        }

        Code.Member("internal override void Load()", () => Code.Lines(constants.Select(pair => $"{pair.Field} = {pair.Value};")));
        Code.Member("internal override void Read(double[] p)", () =>
            Code.Lines(Lower((i, j) => $"p[{i * N + j}] = {(i == j ? "" : $"p[{j * N + i}] = ")}{Entry("_p", i, j)};")));
        Code.Member("internal override void ReadVariances(double[] variances)", () =>
            Code.Lines(Shape.States.Select(i => $"variances[{i}] = {Entry("_p", i, i)};")));
        Code.Member("protected override void Write(double[] p)", () => Code.Lines(Lower((i, j) => $"{Entry("_p", i, j)} = p[{i * N + j}];")));
    });

    private void Step(Interval? interval)
    {
        Code.Lines("double[] state = State, next = Predicted;");
        if (interval == null)
        {
            Code.Lines(Declare(X, i => $"next[{i}]"));
            Predict(Shape.F, (i, j) => Entry("_q", i, j));
            Code.If("Drift.Raised", ["double extra = Drift.Factor - 1;", "double[] q = Estimate.SignalQ;", .. Lower((i, j) => $"{P(i, j)} += extra * q[{i * N + j}];")]);
        }
        else
        {
            Code.If("!(0 <= t && t <= Longest)", "return Decline();");
            Code.Lines(["double d = _density * t * Drift.Factor;", .. interval.Setup]);
            Code.Lines(Declare(X, i => Sum(Dot(N, j => interval.F[i * N + j], j => $"state[{j}]"), interval.Push?[i] ?? "0")));
            Code.Lines(Shape.Many ? ["double expected = x0;"] : []);
            Predict((i, j) => interval.F[i * N + j], (i, j) => interval.Q[i * (i + 1) / 2 + j]);
        }

        if (Shape.IsDense)
        {
            Code.If($"!({Dot(N, i => $"_caution{i}", i => P(i, i))} < 1)", "return Decline();");
        }

        Code.Lines("", "// x += P hᵀ e / s and P −= P hᵀ h P / s, where s = hPhᵀ + r/λ", "bool pending = false;");
        EachChannel(() => Measure(interval == null ? "1" : "t * Rate", j => interval == null ? $"next[{j}]" : "expected"));
        Publish(driven: Shape.IsDense || Shape.Interval?.Push != null);
        Code.Lines(Shape.IsDense || Shape.Many ? Lower((i, j) => $"{Entry("_p", i, j)} = {P(i, j)};") : []);
        if (Shape.IsDense || Shape.Many)
        {
            Normalise();
        }
        else
        {
            string[] inRange = ["Low <= x0 && x0 < High", .. N == 1 ? [] : new[] { "Low <= (x0 = next[0]) && x0 < High" }];
            Code.If($"Wraps && (reading * Side < Edge || !({string.Join(" && ", inRange)}))", "Normalise(reading);");
        }

        Code.Lines("return !pending;");
    }

    // P = F P Fᵀ + Q, one row a of F P at a time. An entry of that row which is needed once is not stored.
    private void Predict(Func<int, int, string> f, Func<int, int, string> q)
    {
        Code.Lines("", "// P = F P Fᵀ + G Q Gᵀ");
        var declared = new HashSet<int>();
        foreach (int i in Shape.States)
        {
            string[] a = [.. Shape.States.Select(k => Dot(N, l => f(i, l), l => Entry("_p", l, k)))];
            foreach (int k in Shape.States.Where(k => a[k].Contains(' ') && Enumerable.Range(0, i + 1).Count(j => f(j, k) != "0") > 1))
            {
                Code.Lines($"{(declared.Add(k) ? "double " : "")}a{k} = {a[k]};");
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
        Code.Lines(Shape.States.Where(_ => Shape.IsDense).Select(i => $"{(N == 1 ? "double " : "")}a{i} = {Dot(N, Shape.H, j => P(i, j))};"));
        Innovate(predicted, Shape.IsDense || Shape.Many ? "e = c.Shorten(e);" : "e -= Turn * (e / Turn + Channel.Rounder - Channel.Rounder);");
        Code.Lines($"double r = c.R, s = {Dot(N, Shape.H, Gain)} + r;", "c.Variance = s;");
        Code.If($"{Gates()} && --c.Left > 0", "c.Bias = bias;");
        Code.Block("else", () =>
        {
            if (!Shape.IsDense && N > 2)
            {
                Code.If($"{(Shape.Many ? "k == 0 && " : "")}!(s < Widest * r)", "return Decline();");
            }

            Code.Lines(Shape.IsDense ? [$"s = s - r + c.Weigh(e, {periods});"] : [$"r = c.Weigh(e, {periods});", "s = p00 + r;"]);
            Code.Lines("move = c.Move;", $"pending {(Shape.Many ? "|=" : "=")} c.Pending;");
        });
        Code.Lines(Shape.States.Select(i => $"x{i} += {Gain(i)} * move;"));
        if (Shape.IsDense)
        {
            Code.Lines(Lower((i, j) => j > 0 ? $"{P(i, j)} -= r * a{j};" : i == 0 ? "p00 -= a0 / s * a0;" : $"{P(i, 0)} -= (r = a{i} / s) * a0;"));
            return;
        }

        // The first column keeps r/s of itself, which cancels no digits.
        string Result(int i, int j) => Shape.Many ? P(i, j) : Entry("_p", i, j);
        Code.Lines(Shape.Lower.Where(at => at.J > 0).Select(at => $"{Result(at.I, at.J)} = {P(at.I, at.J)} - {P(at.I, 0)} / s * {P(at.J, 0)};"));
        Code.Lines(N == 1 ? [$"{Result(0, 0)} = p00 * (r / s);"] : ["r /= s;", .. Shape.States.Select(i => $"{Result(i, 0)} = {P(i, 0)} * r;")]);
    }
}
