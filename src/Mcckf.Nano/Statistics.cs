namespace Mcckf.Nano
{
    /// <summary>The counts that <c>stats</c> reports. docs/protocol.md explains each.</summary>
    public sealed class Statistics
    {
        internal long Taken, Absent, Outliers, Failed, Late, Dropped, Errors, Checksums, Overflows;

        /// <summary>Samples filtered, whole or not.</summary>
        public long Samples => Taken;

        /// <summary>Readings that were absent, failed, late, out of range or an error code.</summary>
        public long Missing => Absent;

        /// <summary>Readings that the filter took for outliers.</summary>
        public long Rejected => Outliers;

        /// <summary>All the counts, as <c>name=count</c> pairs.</summary>
        public override string ToString() =>
            "samples=" + Taken + " missing=" + Absent + " rejected=" + Outliers + " late=" + Late + " dropped=" + Dropped
            + " errors=" + Errors + " checksums=" + Checksums + " failures=" + Failed + " overflows=" + Overflows;
    }
}
