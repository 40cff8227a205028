#nullable enable
using System;
using System.IO;
using System.Text;
using Microsoft.Build.Framework;
using Microsoft.Build.Utilities;

/// <summary>
/// TorchSharp's native library asks for GLIBCXX_3.4.32 (GCC 13), which Debian 12 and Ubuntu 22.04 lack, for one symbol that
/// nothing calls. This writes a copy in which that requirement is weak, so that the loader lets it pass.
/// </summary>
public sealed class WeakenGlibcxxRequirement : Task
{
    private const string Version = "GLIBCXX_3.4.32";
    private const uint VersionNeededSection = 0x6FFFFFFE;
    private const byte WeakFlag = 2;

    [Required]
    public string Source { get; set; } = "";

    [Required]
    public string Destination { get; set; } = "";

    public override bool Execute()
    {
        var elf = File.ReadAllBytes(Source);
        if (Encoding.ASCII.GetString(elf, 0, 6) != "\u007FELF\u0002\u0001")
        {
            Log.LogError($"{Source} is not a 64-bit little-endian ELF file.");
            return false;
        }

        int Half(int at) => BitConverter.ToUInt16(elf, at);
        int Word(int at) => BitConverter.ToInt32(elf, at);
        int Offset(int at) => checked((int)BitConverter.ToInt64(elf, at));
        int Section(int index) => Offset(0x28) + (index * Half(0x3A)); // e_shoff, e_shentsize

        for (var index = 0; index < Half(0x3C); index++) // e_shnum
        {
            var section = Section(index);
            if (Word(section + 4) != VersionNeededSection) // sh_type
            {
                continue;
            }

            var strings = Offset(Section(Word(section + 40)) + 24); // sh_link, sh_offset
            var library = Offset(section + 24);
            for (var libraries = Word(section + 44); libraries > 0; libraries--) // sh_info
            {
                var entry = library + Word(library + 8); // vn_aux
                for (var entries = Half(library + 2); entries > 0; entries--) // vn_cnt
                {
                    var name = strings + Word(entry + 8); // vna_name
                    if (Encoding.ASCII.GetString(elf, name, Array.IndexOf(elf, (byte)0, name) - name) == Version)
                    {
                        elf[entry + 4] |= WeakFlag; // vna_flags
                    }

                    entry += Word(entry + 12); // vna_next
                }

                library += Word(library + 12); // vn_next
            }
        }

        Directory.CreateDirectory(Path.GetDirectoryName(Destination)!);
        File.WriteAllBytes(Destination, elf);
        return true;
    }
}
