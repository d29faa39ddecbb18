public class ControllerTests
{
    [Fact]
    public Task Controller_is_unchanged()
    {
        var emitted = Path.Combine(AttributeReader.GetProjectDirectory(), "../Robot/obj/emitted");
        var file = Directory.GetFiles(emitted, "FrictionController.g.cs", SearchOption.AllDirectories).Single();
        return Verify(File.ReadAllText(file));
    }
}
