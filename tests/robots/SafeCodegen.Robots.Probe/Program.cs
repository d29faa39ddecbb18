using SafeCodegen.Robots.Probe;

switch (args)
{
    case ["mechanics", .. var urdfs]:
        foreach (var urdf in urdfs) Console.WriteLine(Mechanics.Of(urdf));
        return 0;
    case ["time", var baseline, var folder, var spec]:
        new Timing(baseline, folder).Run(spec);
        return 0;
    default:
        Console.Error.WriteLine("Give 'mechanics URDF...', or 'time BASELINE FOLDER SPEC'.");
        return 2;
}
