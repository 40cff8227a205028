using YamlDotNet.Core;
using YamlDotNet.Core.Events;
using YamlDotNet.RepresentationModel;

namespace GenoPheno.Sweeps.Files.Yaml;

internal static class YamlWriter
{
    public static string Write(Node root)
    {
        using var text = new StringWriter { NewLine = "\n" };
        new YamlStream(new YamlDocument(Convert(root))).Save(text, assignAnchors: false);
        return text.ToString().TrimEnd().TrimEnd('.').TrimEnd() + "\n";
    }

    private static YamlNode Convert(Node node) =>
        node switch
        {
            MapNode map => new YamlMappingNode(map.Entries.Select(entry => KeyValuePair.Create(Convert(entry.Key), Convert(entry.Value)))),
            ListNode list => new YamlSequenceNode(list.Items.Select(Convert))
            {
                Style = list.Items.All(item => item is ScalarNode) ? SequenceStyle.Flow : SequenceStyle.Block,
            },
            ScalarNode { Text: "~" or "null" } word => new YamlScalarNode(word.Text) { Style = ScalarStyle.SingleQuoted },
            _ => new YamlScalarNode(((ScalarNode)node).Text),
        };
}
