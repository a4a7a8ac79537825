package dev.streamfit;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Holds the table of packages in docs/architecture.md, and the rules beside it. */
class ArchitectureTest {
  private static final String BASE = "dev.streamfit.";
  private static final Path ROOT = Path.of("src/main/java/dev/streamfit");
  private static final JavaClasses CLASSES = new ClassFileImporter().importPath("target/classes");
  private static final Pattern ROW =
      Pattern.compile("(?m)^\\| `([a-z0-9.]+)` \\|[^|]+\\|([^|]*)\\|$");
  private static final Pattern USE = Pattern.compile("dev\\.streamfit\\.([a-z0-9.]+)\\.[A-Z]");

  private static Map<String, List<Path>> filesByPackage() throws IOException {
    try (Stream<Path> files = Files.walk(ROOT)) {
      return files
          .filter(Files::isRegularFile)
          .collect(
              Collectors.groupingBy(
                  file -> ROOT.relativize(file.getParent()).toString().replace('/', '.')));
    }
  }

  /**
   * For each package, a pattern of those that it may use. {@code a.*} is a and its sub-packages.
   */
  private static Map<String, String> table() throws IOException {
    return ROW.matcher(Files.readString(Path.of("docs/architecture.md")))
        .results()
        .collect(
            Collectors.toMap(
                row -> row.group(1),
                row ->
                    (row.group(2).strip() + ", io, picture, " + row.group(1))
                        .replace(", ", "|")
                        .replace(".*", "(.[a-z0-9]+)?")));
  }

  /** From the source, since a constant leaves no trace in the classes that use it. */
  @Test
  void packagesUseOnlyWhatTheTableAllows() throws IOException {
    Map<String, String> table = table();
    assertThat(table.keySet()).isEqualTo(filesByPackage().keySet());
    List<String> breaches = new ArrayList<>();
    for (Map.Entry<String, List<Path>> own : filesByPackage().entrySet()) {
      for (Path file : own.getValue()) {
        USE.matcher(Files.readString(file))
            .results()
            .map(use -> use.group(1))
            .filter(used -> !used.matches(table.get(own.getKey())))
            .forEach(used -> breaches.add(ROOT.relativize(file) + " uses " + used));
      }
    }
    assertThat(breaches).isEmpty();
  }

  @Test
  void packagesFormNoCycle() {
    slices().matching(BASE + "(**)").should().beFreeOfCycles().check(CLASSES);
  }

  @Test
  void noPackageHasMoreThanTwentyFiveFiles() throws IOException {
    filesByPackage()
        .forEach((name, files) -> assertThat(files.size()).as(name).isLessThanOrEqualTo(25));
  }

  @Test
  void noClassNameIsUsedTwiceOutsideTheApi() throws IOException {
    Map<String, List<Path>> files = filesByPackage();
    files.remove("api");
    assertThat(
            files.values().stream()
                .flatMap(List::stream)
                .map(file -> file.getFileName().toString())
                .filter(name -> !name.equals("package-info.java")))
        .doesNotHaveDuplicates();
  }

  @Test
  void onlyMediaKnowsFfmpeg() {
    noClasses()
        .that()
        .resideOutsideOfPackage(BASE + "media..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.bytedeco..")
        .check(CLASSES);
  }

  @Test
  void planningReadsNoSource() {
    noClasses()
        .that()
        .resideInAPackage(BASE + "transcode.plan")
        .should()
        .dependOnClassesThat()
        .haveNameMatching(".*\\.(Source|Demuxer|FrameReader|WindowReader|ProbedSource|Prober)")
        .check(CLASSES);
  }

  @Test
  void onlyMainExits() {
    noClasses()
        .that()
        .doNotHaveFullyQualifiedName(BASE + "cli.Main")
        .should()
        .callMethod(System.class, "exit", int.class)
        .check(CLASSES);
  }
}
