namespace Mcckf.Nano.Testing;

/// <summary>Finds the files of the checkout that the running program was built in.</summary>
internal static class Repository
{
    public static readonly string Root = Find(new DirectoryInfo(AppContext.BaseDirectory));

    public static string File(string relative) => Path.GetFullPath(Path.Combine(Root, relative));

    private static string Find(DirectoryInfo folder) =>
        folder.GetFiles("Mcckf.Nano.sln").Length > 0 ? folder.FullName : Find(folder.Parent);
}
