package dev.streamfit.release;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.io.StreamfitException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.SortedSet;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.stream.Stream;

/** Records a release. {@code bin/record-release} runs it with that release's jar as the product. */
final class Recorder {
  private Recorder() {}

  /** The arguments are the release's launcher, its name, and an empty folder to work in. */
  public static void main(String[] arguments) throws Exception {
    Installation installation = new Installation(Path.of(arguments[0]));
    Path scratch = Path.of(arguments[2]).toRealPath();
    Release inputs = new Release(scratch.resolve("inputs").resolve(arguments[1]));
    Inputs.write(inputs);
    Release release = inputs.copyInto(scratch);

    SortedSet<String> commandLine = CommandLineFacts.read();
    Files.write(release.file("command-line.txt"), commandLine);
    Files.write(release.file("api.txt"), ApiFacts.read(apiTypes()));
    List<String> keys =
        commandLine.stream()
            .filter(fact -> fact.startsWith("streamfit serve --"))
            .map(fact -> fact.split(" ")[2].substring(2))
            // This one's variable names a file, and is no setting.
            .filter(key -> !key.equals("config"))
            .distinct()
            .toList();
    Files.write(release.file("settings.txt"), SettingFacts.read(installation, release, keys));
    CommandRecorder.record(installation, release);
    new ProxyRecorder(installation, release).record();

    delete(release.file("new"));
    assertNoLocalPaths(release, scratch);
    release.copyInto(Release.ROOT);
  }

  private static List<String> apiTypes() throws Exception {
    try (JarFile jar = new JarFile(Installation.productCode().toFile())) {
      return jar.stream()
          .map(JarEntry::getName)
          .filter(name -> name.endsWith(".class"))
          .map(name -> name.replaceFirst("\\.class$", "").replace('/', '.'))
          .filter(
              name ->
                  name.startsWith("dev.streamfit.api.")
                      || name.startsWith(StreamfitException.class.getName()))
          .toList();
    }
  }

  private static void delete(Path folder) throws IOException {
    try (Stream<Path> entries = Files.walk(folder)) {
      for (Path entry : entries.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(entry);
      }
    }
  }

  private static void assertNoLocalPaths(Release release, Path scratch) throws IOException {
    try (Stream<Path> entries = Files.walk(release.folder())) {
      for (Path file : entries.filter(Files::isRegularFile).toList()) {
        String text = Files.readString(file, StandardCharsets.ISO_8859_1);
        assertThat(text.contains(scratch.toString())).as("%s names %s", file, scratch).isFalse();
      }
    }
  }
}
