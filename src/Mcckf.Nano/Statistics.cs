namespace Mcckf.Nano
{
    /// <summary>The counts that <c>stats</c> reports.</summary>
    public sealed class Statistics
    {
        internal long SampleCount;

        /// <summary>Samples filtered, whole or not.</summary>
        public long Samples => SampleCount;

        /// <summary>Readings that were absent, failed, late, out of range or an error code.</summary>
        public long Missing { get; internal set; }

        /// <summary>Readings that the filter took for outliers.</summary>
        public long Rejected { get; internal set; }

        /// <summary>Steps on which the filter failed and started afresh.</summary>
        public long Failures { get; internal set; }

        /// <summary>Periods that passed before the sensor could be read.</summary>
        public long Late { get; internal set; }

        /// <summary>Rows that the link had no room for.</summary>
        public long Dropped { get; internal set; }

        /// <summary>Lines that were answered with an error.</summary>
        public long Errors { get; internal set; }

        /// <summary>Those of them that failed their checksum.</summary>
        public long BadChecksums { get; internal set; }

        /// <summary>The counts as <c>name=count</c> pairs.</summary>
        public override string ToString() =>
            "samples=" + Samples + " missing=" + Missing + " rejected=" + Rejected + " late=" + Late + " dropped=" + Dropped
            + " errors=" + Errors + " checksums=" + BadChecksums + " failures=" + Failures;
    }
}
