namespace Mcckf.Nano.Speed;

/// <summary>
/// The interpreter's limit: one call a step, with the model's numbers as constants, its zeros left out, and no checks.
/// Each gives the filtered estimate and keeps the diagonal of P.
/// </summary>
internal sealed class ByHand
{
    private double _x0, _x1, _x2, _x3, _value, _k0, _k1, _k2, _k3, _l0, _l1, _l3, _m, _s;
    private double _p00, _p10, _p30, _p11, _p33;

    public static double Satellite(Filter start, double[] samples, int first)
    {
        // The first step from Π₀ = 0 changes nothing but P, by G Q Gᵀ.
        var step = new ByHand { _l3 = 1, _m = start.Model.Q[0, 0], _p33 = start.Model.Q[0, 0], _s = 1 / Filter.PaperLambda };
        for (int k = first; k < samples.Length; k++)
        {
            step.Chandrasekhar(samples[k]);
        }

        return step._p33 > 0 ? step._value : double.NaN;
    }

    public static double Steady(Filter start, double[] samples, int first)
    {
        Matrix p = start.GetCovariance(new Matrix(4, 4));
        double s = 1 + p[0, 0];
        double[] x = start.Predicted;
        var step = new ByHand { _x0 = x[0], _x1 = x[1], _x2 = x[2], _x3 = x[3], _k0 = p[0, 0] / s, _k1 = p[1, 0] / s, _k2 = p[2, 0] / s,
            _k3 = p[3, 0] / s };
        for (int k = first; k < samples.Length; k++)
        {
            step.FixedGain(samples[k]);
        }

        return step._value;
    }

    public static double Velocity(Filter start, double[] samples, int first)
    {
        var step = new ByHand { _p00 = 1, _p11 = 1 };
        for (int k = first; k < samples.Length; k++)
        {
            step.Gated(samples[k]);
        }

        return step._value;
    }

    private void FixedGain(double y)
    {
        double e = y - _x0, x1 = _x1 + _k1 * e, x2 = _x2 += _k2 * e, x3 = _x3 + _k3 * e, push = x2 + x3;
        _x0 = (_value = _x0 + _k0 * e) + x1 + 0.5 * push;
        _x1 = x1 + push;
        _x3 = 0.606 * x3;
    }

    // The third state starts known and has no noise, so it drops out.
    private void Chandrasekhar(double y)
    {
        double s = 1 / Filter.PaperLambda + _p00, hl = _l0, b = _l1 - _k1 * hl, d = _l3 - _k3 * hl;
        double l0 = _l0 = hl - _k0 * hl + b + 0.5 * d, l1 = _l1 = b + d, l3 = _l3 = 0.606 * d, m = _m *= _s / s;
        double e = y - _x0, x1 = _x1 + (_k1 = _p10 / s) * e, x3 = _x3 + (_k3 = _p30 / s) * e;
        _x0 = (_value = _x0 + (_k0 = _p00 / s) * e) + x1 + 0.5 * x3;
        _x1 = x1 + x3;
        _x3 = 0.606 * x3;
        _s = s;
        _p00 += m * l0 * l0;
        _p10 += m * l1 * l0;
        _p30 += m * l3 * l0;
        _p11 += m * l1 * l1;
        _p33 += m * l3 * l3;
    }

    // A hard gate, with dt = 1, noise = 1 and drift = 0.032.
    private void Gated(double y)
    {
        double e = y - _x0, p00 = _p00, p10 = _p10, s = 1 + p00;
        _value = _x0;
        if (e * e <= 200 * s)
        {
            double k1 = p10 / s;
            _value += (p00 /= s) * e;
            _x1 += k1 * e;
            _p11 -= k1 * p10;
            p10 = k1;
        }

        _x0 = _value + _x1;
        _p00 = p00 + p10 + p10 + _p11 + 0.000256;
        _p10 = p10 + _p11 + 0.000512;
        _p11 += 0.001024;
    }
}
