namespace Mcckf.Nano.Tests;

[TestClass]
public class AlgebraTests
{
    [TestMethod]
    public void ProductsGoIntoTheCallersMatrix()
    {
        Matrix a = new(2, 3, 1, 2, 3, 4, 5, 6), result = new(3, 3);
        result.MultiplyTransposed(a, a);
        Assert.AreEqual(2, result.Columns);
        Assert.AreEqual(32.0, result[0, 1]);
        Assert.AreEqual(45.0, result.Multiply(new Matrix(3, 2).Transpose(a), a)[2, 2]);
        Check.Refuses("2x3 times 2x3", () => result.Multiply(a, a));
        Check.Refuses("operands", () => result.Multiply(result, result));
        Check.Refuses("does not fit", () => new Matrix(1, 1).Set(a));
    }

    [TestMethod]
    public void CholeskySolvesAndRefusesWhatIsNotDefinite()
    {
        var solver = new Cholesky(3);
        Assert.IsTrue(solver.TryFactor(new Matrix(3, 3, 4, 12, -16, 12, 37, -43, -16, -43, 98)));
        Matrix x = solver.SolveRows(new Matrix(1, 3, -20, -43, 192));
        for (int i = 0; i < 3; i++)
        {
            Check.Near(i + 1, x[0, i], 1e-12);
        }

        Assert.IsFalse(solver.TryFactor(new Matrix(2, 2, 1, 1, 1, 1)));
        Assert.IsFalse(solver.TryFactor(new Matrix(1, 1)));
        Assert.IsFalse(solver.TryFactor(new Matrix(1, 1, double.NaN)));
    }

    [TestMethod]
    public void AnEmptyDiagonalTakesATwoByTwoPivot()
    {
        var factors = new BunchKaufman(3, 3);
        double[] scale = { 1, 1, 1 };
        Assert.IsTrue(factors.TryFactor(new Matrix(3, 3, 0, 2, 4, 2, 0, 0, 4, 0, 0), scale, 1e-14));
        Assert.AreEqual(2, factors.Rank);
        Assert.AreEqual(4.0, factors.M[0, 1]);
        Assert.AreEqual(2.0, new Matrix(3, 3).MultiplyTransposed(new Matrix(3, 2).Multiply(factors.L, factors.M), factors.L)[0, 1]);
        Assert.IsFalse(factors.TryFactor(new Matrix(3, 3, 1, 0, 0, 0, double.NaN, 0, 0, 0, 1), scale, 1e-14));
    }

    [TestMethod]
    public void TheElementaryFunctionsGiveKnownValues()
    {
        Check.Near(1.4142135623730951, Scalar.Sqrt(2), 3e-16);
        Check.Near(1e-160, Scalar.Sqrt(1e-320), 1e-163);
        Assert.AreEqual(0.0, Scalar.Sqrt(-1e-20));
        Check.Near(0.6065306597126334, Scalar.ExpOfMinus(0.5), 2e-16);
        Check.Near(3.720075976020836e-44, Scalar.ExpOfMinus(100), 1e-59);
        Check.Near(-0.5440211108893698, Scalar.Sin(10), 2e-15);
        Assert.AreEqual(350.0, Scalar.Wrap(-730, 0, 360));
        Assert.IsFalse(Scalar.IsFinite(double.NaN) || Scalar.IsFinite(double.NegativeInfinity));
    }
}
