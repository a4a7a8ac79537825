package dev.streamfit.release;

import dev.streamfit.testing.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.Stream;

/**
 * One command, and what it gave.
 *
 * @param line its arguments, parted by spaces, with {@code @} for the release's folder
 * @param printed the file under {@code outputs/} that has its standard output; empty for none
 * @param written the files that it writes to {@code @/new/}, which are under {@code outputs/} too
 * @param sameValues the keys of its JSON that show what a stored file means
 * @param tolerance how far their numbers may move
 */
record Invocation(
    String line,
    int exitCode,
    String printed,
    List<String> written,
    List<String> sameValues,
    double tolerance) {
  static Run run(Release release, String line) throws IOException {
    Files.createDirectories(release.file("new"));
    String folder = release.folder().toString();
    Run run =
        Run.streamfit(
            Stream.of(line.split(" "))
                .filter(word -> !word.isEmpty())
                .map(word -> word.replace("@", folder))
                .toArray());
    return new Run(run.exitCode(), run.out().replace(folder, "@"), run.err());
  }
}
