package dev.streamfit.release;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;

/** The folder in which one release is recorded, or a copy of it. */
record Release(Path folder) {
  static final Path ROOT = Path.of("src/test/resources/release");
  static final ObjectMapper JSON = new ObjectMapper();

  /** A folder origin's ETags, and so the cache's keys, hold file times, which git does not keep. */
  private static final FileTime FILE_TIME = FileTime.from(Instant.parse("2020-01-01T00:00:00Z"));

  static List<Release> all() throws IOException {
    try (Stream<Path> entries = Files.list(ROOT)) {
      List<Release> all = entries.filter(Files::isDirectory).sorted().map(Release::new).toList();
      assertThat(all).isNotEmpty();
      return all;
    }
  }

  /** A copy in a new folder under {@code parent}, which the product may write to. */
  Release copyInto(Path parent) throws IOException {
    Path copy = Files.createDirectories(parent).toRealPath().resolve(toString());
    try (Stream<Path> entries = Files.walk(folder)) {
      for (Path entry : entries.toList()) {
        Path target = Files.copy(entry, copy.resolve(folder.relativize(entry)));
        Files.setLastModifiedTime(target, FILE_TIME);
      }
    }
    return new Release(copy);
  }

  Path file(String name) {
    return folder.resolve(name);
  }

  /** The path for a file that is yet to be written, with its folder made. */
  Path newFile(String name) throws IOException {
    Files.createDirectories(file(name).getParent());
    return file(name);
  }

  String text(String name) throws IOException {
    return Files.readString(file(name));
  }

  /** The lines of a list, which must have some. */
  List<String> lines(String name) throws IOException {
    List<String> lines = Files.readAllLines(file(name));
    assertThat(lines).as(name).isNotEmpty();
    return lines;
  }

  /** The elements of a JSON array, which must have some. */
  <T> List<T> list(String name, Class<T> type) throws IOException {
    List<T> elements = JSON.readerForListOf(type).readValue(file(name).toFile());
    assertThat(elements).as(name).isNotEmpty();
    return elements;
  }

  void writeJson(String name, Object value) throws IOException {
    Files.writeString(
        newFile(name), JSON.writerWithDefaultPrettyPrinter().writeValueAsString(value) + "\n");
  }

  @Override
  public String toString() {
    return folder.getFileName().toString();
  }
}
