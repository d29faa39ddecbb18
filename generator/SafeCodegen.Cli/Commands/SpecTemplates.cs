namespace SafeCodegen.Cli.Commands;

/// <summary>The specs that <c>init</c> writes.</summary>
internal static class SpecTemplates
{
    public const string SchemaFile = "safecodegen.schema.json";

    public static string WithChains(string name) => $$"""
        # yaml-language-server: $schema={{SchemaFile}}
        # A cart of unknown mass and friction is told to drive through a wall. Put your own plant in its place.
        # The build adds the guard, which proves each sample safe for every plant that these lines allow.
        version: 2
        name: {{name}}
        sample_time: 0.01  # seconds between steps

        states:  # what you measure: the range to keep it in, and the most that its sensor can be off
          x: {range: [-10, 10], error: 0.001}
          v: {range: [-3, 3], error: 0.005}

        inputs:  # what you command, and its limits
          force: [-30, 30]

        unknowns:  # constants, of which the controller is told only the range and a guess
          mass: {range: [1, 3], guess: 2}
          friction: {range: [0, 1], guess: 0.5}

        disturbances:  # may change at any moment, within the range
          push: [-0.5, 0.5]

        dynamics:  # the derivative of each state; an input may be multiplied by anything but an input
          x: v
          v: (force + push - friction*v) / mass

        barriers:  # what must always hold
          wall:
            keep: x <= 2

        scenario:  # only for simulate, compare and stress
          duration: 20
          start: {x: 0}
          truth: {mass: 2.6, friction: 0.2}
          track:  # or filter a control law of your own, with nominal: {force: 20*(3 - x) - 10*v}
            x: 3*sin(t/3)

        """.ReplaceLineEndings("\n");

    public static string WithBackup(string name) => $$"""
        # yaml-language-server: $schema={{SchemaFile}}
        # A vehicle with weak brakes and late commands is driven at a wall. Put your own plant in its place.
        # Each step proves that the backup law could still keep every barrier, for every plant that these lines allow.
        version: 2
        name: {{name}}
        sample_time: 0.05  # seconds between steps
        delay: [0.06, 0.1]  # seconds from a measurement until its input acts

        states:  # the range of each, and the most that its sensor can be off
          x: {range: [-2, 22], enforce: false, error: 0.01}
          speed: {range: [-0.5, 2], error: 0.01}

        inputs:  # what you command, and its limits
          drive: [-1, 0.5]

        unknowns:  # constants, of which the controller is told only the range and a guess
          grip: {range: [0.7, 1], guess: 0.9}

        disturbances:  # may change at any moment, within the range
          slope: [-0.02, 0.02]

        dynamics:  # the derivative of each state
          x: speed
          speed: grip*drive + slope

        barriers:  # what must always hold
          wall: x <= 20

        backup:  # how the plant gets out of trouble
          law: {drive: -3*speed}  # each input, from the states; it is clamped to the limits
          horizon: 4  # seconds: long enough for the law to stop the plant

        scenario:  # only for simulate and stress
          duration: 20
          truth: {grip: 0.8}
          nominal:  # your own control law, which the controller filters
            drive: 2*(1.8 - speed)

        """.ReplaceLineEndings("\n");
}
