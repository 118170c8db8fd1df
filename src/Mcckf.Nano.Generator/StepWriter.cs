using static Mcckf.Nano.Generator.Code;

namespace Mcckf.Nano.Generator;

/// <summary>The parts that every generated step has. The state is in the locals x0, x1 and so on.</summary>
internal abstract class StepWriter(Code code, Shape shape)
{
    protected Code Code { get; } = code;

    protected Shape Shape { get; } = shape;

    protected int N => Shape.N;

    /// <summary>A call that picks the first shape that fits.</summary>
    protected static void WriteChoice(Code code, string header, IEnumerable<Shape> shapes, string kind, string argument) =>
        code.Member(header, () =>
        {
            code.Lines(argument == "estimate" ? [] : [$"Estimate estimate = {argument}.Estimate;"]);
            code.Lines(shapes.Select((shape, k) => $"{(k == 0 ? "return" : "    :")} {shape.Condition} ? new {shape.Class(kind)}({argument})"));
            code.Lines("    : null;");
        });

    protected static string X(int i) => $"x{i}";

    protected string Declare(Func<int, string> name, Func<int, string> value) =>
        $"double {string.Join(", ", Shape.States.Select(i => $"{name(i)} = {value(i)}"))};";

    /// <summary>The fields for F and, with one channel, for h.</summary>
    protected IEnumerable<(string Field, string Value)> Constants() =>
        Shape.Free.Select(at => (Shape.F(at.I, at.J), $"Estimate.F[{at.I * N + at.J}]"))
            .Concat(Shape.States.Where(_ => Shape.IsDense && !Shape.Many).Select(j => (Shape.H(j), $"First.H[{j}]")));

    /// <summary>The step, and the overload for the other kind of sample where one can come.</summary>
    protected void WriteUpdate(bool timed, Action body)
    {
        (string parameter, string argument) = timed ? (", double t", ", t") : ("", "");
        Code.HotMethod($"internal override bool Update({(Shape.Many ? "double[] sample" : "double reading")}{parameter})", body);
        if (!Shape.Many)
        {
            Code.Lines($"internal override bool Update(double[] sample{parameter}) => Update(sample[0]{argument});", "");
        }
        else if (Shape.IsDense)
        {
            Code.Member("internal override bool Update(double reading)", () =>
                Code.Lines("Estimate.Sample[0] = reading;", "return Update(Estimate.Sample);"));
        }
    }

    /// <summary>Writes what is to be done for each channel c, with its reading and its row of H at hand.</summary>
    protected void EachChannel(Action body)
    {
        if (!Shape.Many)
        {
            Code.Lines("Channel c = First;");
            body();
            return;
        }

        Code.Lines("int k = 0;");
        Code.Block("for (Channel? c = First; c != null; c = c.Next, k++)", () =>
        {
            Code.Lines("double reading = sample[k];");
            body();
        });
    }

    protected void LoadRow() => Code.Lines(Shape.IsDense && Shape.Many ? ["double[] h = c.H;", Declare(Shape.H, j => $"h[{j}]")] : []);

    /// <summary>Sets e, the innovation after the earlier channels, and publishes the one against the prediction.</summary>
    protected void Innovate(Func<int, string> predicted, string shorten)
    {
        Code.Lines($"double e = reading - {Group(Dot(N, Shape.H, X))};");
        if (!Shape.Many)
        {
            Code.If("Wraps", shorten);
            Code.Lines("Innovation[0] = e;");
            return;
        }

        Code.Lines($"double whole = k == 0 ? e : reading - {Group(Dot(N, Shape.H, predicted))};");
        Code.If("Wraps", shorten, "whole = c.Shorten(whole);");
        Code.Lines("Innovation[k] = whole;", "c.Residual = e;");
    }

    /// <summary>Declares move and bias for the variance s, and returns the condition under which a reading keeps its weight.</summary>
    protected string Gates()
    {
        Code.Lines("double move = e / s, bias = c.Bias * Channel.BiasMemory + e;");
        return "e * move <= c.Gate && bias * bias <= c.BiasGate * s";
    }

    /// <summary>Publishes x and F x + B u. A dense F may make a state overflow, which it leaves to the plain step.</summary>
    protected void Publish(bool driven)
    {
        string Next(int i) => Dot(N, j => Shape.F(i, j), X);
        Code.Lines("", "// x̂(k+1|k) = F x̂(k|k) + B u");
        if (Shape.IsDense)
        {
            Code.Lines(Shape.States.Select(i => $"double n{i} = {Next(i)};"));
            Code.If($"({Sum(Shape.States.Select(i => $"n{i}"))}) * 0 != 0", "return Decline();");
        }

        Code.Lines(Shape.States.Select(i => $"state[{i}] = x{i};"));
        Code.Lines(Shape.States.Select(i => $"next[{i}] = {(Shape.IsDense ? $"n{i}" : Next(i))};"));
        if (driven)
        {
            Code.If("Driven", ["double[] push = Estimate.Push;", .. Shape.States.Select(i => $"next[{i}] += push[{i}];")]);
        }
    }

    protected void Normalise() => Code.If("Wraps", Shape.Many ? "Estimate.Normalise(sample);" : "Normalise(reading);");
}
