namespace Mcckf.Nano.Math
{
    /// <summary>The distances from a position to fixed anchors. The coordinates are states 0, 2 and 4, with their rates between.</summary>
    internal sealed class Trilateration : Measurement
    {
        private const int Bearings = 8, Iterations = 12;

        internal readonly Matrix Anchors;
        internal readonly int Dimensions;

        // x, y and z of each anchor, with z counted from a known height. A flat track then lies at z = 0.
        private readonly double[] _points;

        internal Trilateration(Matrix anchors, double height)
        {
            bool level = !double.IsNaN(height);
            int count = anchors.Rows, given = anchors.Columns;
            Validation.Require(given == 2 || given == 3, "anchors", "takes a row of x y, or of x y z, for each anchor");
            Validation.Require(!level || given == 3, "height", "needs anchors with a z");
            Validation.Require(!level || Scalar.IsFinite(height), "height", "must be a finite number");
            Validation.Limit("anchors", count, Model.MaxChannels, "channel");
            Anchors = Validation.Finite("anchors", anchors);
            Dimensions = level ? 2 : given;
            _points = new double[3 * count];
            for (int k = 0; k < count * given; k++)
            {
                _points[k / given * 3 + k % given] = Anchors.Data[k] - (level && k % given == 2 ? height : 0);
            }

            Validation.Require(count > Dimensions, "anchors", "are too few to fix a position: "
                + (Dimensions == 2 ? "two dimensions need three" : "three dimensions need four, or three and a height"));
            Validation.Require(HaveVolume(), "anchors", Dimensions == 2
                ? "lie on one line in x and y, so a position cannot be told from its mirror image: move one aside"
                : "lie in one plane, so a position cannot be told from its mirror image: move one out of it, or give height");
        }

        public override bool CanLocate => true;

        public override double Predict(int channel, double[] state, double[] gradient)
        {
            double[] points = _points;
            double x = state[0] - points[3 * channel], y = state[2] - points[3 * channel + 1];
            double z = (Dimensions == 3 ? state[4] : 0) - points[3 * channel + 2], range = Scalar.Sqrt(x * x + y * y + z * z + 1e-200);
            gradient[0] = x / range;
            gradient[2] = y / range;
            if (Dimensions == 3)
            {
                gradient[4] = z / range;
            }

            return range;
        }

        // Seen from afar, close anchors leave the misfit a ring with several dips. So least squares starts from all round it.
        public override bool TryLocate(double[] readings, double[] state)
        {
            int count = 0, any = 0;
            for (int c = 0; c < readings.Length; c++)
            {
                count += Scalar.IsFinite(readings[c]) ? 1 : 0;
                any = Scalar.IsFinite(readings[c]) ? c : any;
            }

            double best = double.MaxValue, bestX = 0, bestY = 0, bestZ = 0;
            for (int bearing = 0; bearing < Bearings && count > Dimensions; bearing++)
            {
                double angle = 2 * Scalar.Pi * (bearing + 0.5) / Bearings, reach = Scalar.Abs(readings[any]);
                double x = _points[3 * any] + reach * Scalar.Sin(angle),
                    y = _points[3 * any + 1] + reach * Scalar.Sin(angle + Scalar.Pi / 2);
                double z = Dimensions == 2 ? 0 : _points[3 * any + 2] + reach * (bearing % 2 - 0.5), misfit = 0;
                for (int i = 0; i < Iterations; i++)
                {
                    misfit = Improve(readings, ref x, ref y, ref z);
                }

                if (misfit < best)
                {
                    best = misfit;
                    bestX = x;
                    bestY = y;
                    bestZ = z;
                }
            }

            state[0] = bestX;
            state[2] = bestY;
            if (Dimensions == 3)
            {
                state[4] = bestZ;
            }

            return best < double.MaxValue;
        }

        private static double Determinant(double xx, double xy, double xz, double yx, double yy, double yz, double zx, double zy,
            double zz) =>
            xx * (yy * zz - yz * zy) - xy * (yx * zz - yz * zx) + xz * (yx * zy - yy * zx);

        // One Gauss-Newton step, by Cramer's rule with a little damping. Returns the squared misfit before it.
        private double Improve(double[] readings, ref double x, ref double y, ref double z)
        {
            double xx = 1e-6, yy = 1e-6, zz = 1e-6, xy = 0, xz = 0, yz = 0, ex = 0, ey = 0, ez = 0, misfit = 0;
            for (int c = 0; c < readings.Length; c++)
            {
                if (Scalar.IsFinite(readings[c]))
                {
                    double u = x - _points[3 * c], v = y - _points[3 * c + 1], w = z - _points[3 * c + 2];
                    double range = Scalar.Sqrt(u * u + v * v + w * w + 1e-200), e = readings[c] - range;
                    u /= range;
                    v /= range;
                    w = Dimensions == 3 ? w / range : 0;
                    xx += u * u;
                    xy += u * v;
                    xz += u * w;
                    yy += v * v;
                    yz += v * w;
                    zz += w * w;
                    ex += u * e;
                    ey += v * e;
                    ez += w * e;
                    misfit += e * e;
                }
            }

            double determinant = Determinant(xx, xy, xz, xy, yy, yz, xz, yz, zz);
            if (determinant != 0)
            {
                x += Determinant(ex, xy, xz, ey, yy, yz, ez, yz, zz) / determinant;
                y += Determinant(xx, ex, xz, xy, ey, yz, xz, ez, zz) / determinant;
                z += Determinant(xx, xy, ex, xy, yy, ey, xz, yz, ez) / determinant;
            }

            return misfit;
        }

        // Whether the anchors reach out of every line, or plane, by more than a thousandth of their extent.
        private bool HaveVolume()
        {
            var offsets = new Matrix(Dimensions, Anchors.Rows);
            double extent = 0;
            for (int k = 0; k < offsets.Data.Length; k++)
            {
                int axis = k / Anchors.Rows;
                double offset = offsets.Data[k] = _points[k % Anchors.Rows * 3 + axis] - _points[axis];
                extent += offset * offset;
            }

            return new Cholesky(Dimensions).TryFactor(Matrix.Identity(Dimensions, -1e-6 * extent)
                .AddProductTransposed(1, offsets, offsets));
        }
    }
}
