namespace Mcckf.Nano
{
    /// <summary>The sources that this device has: checks settings against them, and opens one.</summary>
    internal sealed class Sources
    {
        internal readonly IClock Clock;
        internal readonly IBoard? Board;

        private readonly CustomSensor? _custom;

        internal Sources(IClock clock, IBoard? board, CustomSensor? custom)
        {
            Clock = clock;
            Board = board;
            _custom = custom;
        }

        /// <summary>Starts sampling, or returns null for <c>source = serial</c>.</summary>
        internal Sampler? Open(Configuration configuration) =>
            configuration.Source == Source.Serial ? null : new Sampler(configuration, Clock, Board, _custom);

        /// <exception cref="SettingsException">The source is absent, cannot feed the model, or has a pin that it must not use.</exception>
        internal void Check(Configuration configuration)
        {
            Settings settings = configuration.Settings;
            string source = "source = " + settings.Get("source");
            if (configuration.Source != Source.Serial && configuration.Dt < 0.001)
            {
                throw settings.Refuse("dt", "dt must be at least 0.001 with " + source);
            }

            string? complaint = configuration.Source switch
            {
                Source.Serial or Source.Demo => null,
                Source.Custom => _custom == null
                    ? "needs an app that hands the firmware a CustomSensor, and this one does not"
                    : Mismatch(configuration.Model, _custom.Readings.Length, _custom.Inputs.Length),
                _ => CheckPins(configuration),
            };
            if (complaint != null)
            {
                throw settings.Refuse("source", source + " " + complaint);
            }
        }

        private static string? Mismatch(Math.Model model, int channels, int inputs) =>
            model.Channels != channels ? "gives " + Words.Count(channels, "channel") + ", but the model has " + model.Channels
            : model.Inputs != inputs && model.Inputs > 0 ? "gives " + Words.Count(inputs, "input") + ", but the model has " + model.Inputs
            : null;

        private string? CheckPins(Configuration configuration)
        {
            if (Board is IPinRules rules)
            {
                rules.Check(configuration.Source, configuration.Pin, configuration.Trigger);
            }
            else
            {
                Esp32Pins.Check(configuration);
            }

            return Board == null ? "needs a board: this device has no pins" : Mismatch(configuration.Model, 1, 0);
        }
    }
}
