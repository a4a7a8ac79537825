package dev.streamfit.release;

import dev.streamfit.cli.Main;
import dev.streamfit.testing.Fork;
import java.io.BufferedOutputStream;
import java.io.File;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.jar.Attributes;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.xpath.XPathFactory;
import org.w3c.dom.Document;

/**
 * A launcher with its jar. Only so does streamfit have a version, variables and a folder of its
 * own.
 */
record Installation(Path launcher) {
  private static Installation today;

  /** The classes under test, packed as the package has them, with the version in pom.xml. */
  static synchronized Installation today() throws Exception {
    if (today == null) {
      Path root = Fork.folder("test-installation");
      Path launcher = Files.createDirectories(root.resolve("bin")).resolve("streamfit");
      Files.copy(
          Path.of("bin/streamfit"),
          launcher,
          StandardCopyOption.REPLACE_EXISTING,
          StandardCopyOption.COPY_ATTRIBUTES);
      pack(root.resolve("streamfit.jar"));
      today = new Installation(launcher);
    }
    return today;
  }

  /** The folder or the jar that this JVM has the product from. */
  static Path productCode() throws URISyntaxException {
    return Path.of(Main.class.getProtectionDomain().getCodeSource().getLocation().toURI());
  }

  private static void pack(Path jar) throws Exception {
    Path classes = productCode();
    try (JarOutputStream out =
            new JarOutputStream(new BufferedOutputStream(Files.newOutputStream(jar)), manifest());
        Stream<Path> files = Files.walk(classes)) {
      out.setLevel(Deflater.NO_COMPRESSION);
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        out.putNextEntry(new JarEntry(classes.relativize(file).toString()));
        Files.copy(file, out);
      }
    }
  }

  private static Manifest manifest() throws Exception {
    Document pom =
        DocumentBuilderFactory.newInstance().newDocumentBuilder().parse(new File("pom.xml"));
    Manifest manifest = new Manifest();
    Attributes main = manifest.getMainAttributes();
    main.put(Attributes.Name.MANIFEST_VERSION, "1.0");
    main.put(Attributes.Name.MAIN_CLASS, Main.class.getName());
    main.put(
        Attributes.Name.IMPLEMENTATION_VERSION,
        XPathFactory.newInstance().newXPath().evaluate("/project/version", pom));
    main.put(
        Attributes.Name.CLASS_PATH,
        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
            .filter(entry -> entry.endsWith(".jar"))
            .map(entry -> Path.of(entry).toUri().toString())
            .collect(Collectors.joining(" ")));
    return manifest;
  }

  /** Starts a command, whose arguments are parted by spaces, in a release's folder. */
  Launched start(Release release, Map<String, String> variables, String line) throws IOException {
    List<String> command = new ArrayList<>(List.of(launcher.toString()));
    command.addAll(List.of(line.split(" ")));
    ProcessBuilder builder = new ProcessBuilder(command).directory(release.folder().toFile());
    Map<String, String> environment = builder.environment();
    environment.keySet().removeIf(name -> name.startsWith("STREAMFIT_"));
    environment.put("JAVA_HOME", System.getProperty("java.home"));
    // A setting that is no longer read must not lead to the user's own cache.
    environment.put("XDG_CACHE_HOME", release.file("new").toString());
    // The runs are too short to repay the optimising compiler.
    environment.put("STREAMFIT_JAVA_OPTS", "-XX:TieredStopAtLevel=1");
    environment.putAll(variables);
    return new Launched(builder, Files.createDirectories(release.file("new")));
  }
}
