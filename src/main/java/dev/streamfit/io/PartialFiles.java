package dev.streamfit.io;

import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Names unfinished files, and removes those whose process was killed before it could. */
public final class PartialFiles {
  /** A name holds a hash of the writer's PID namespace, its PID, and a random part. */
  private static final Pattern NAME =
      Pattern.compile("\\.streamfit-(\\p{XDigit}+)-(\\d{1,18})-\\p{XDigit}+\\.part");

  /** Another machine's file is taken to be abandoned when it has not grown for this long. */
  private static final Duration ABANDONED_AFTER = Duration.ofDays(1);

  private static final String PID_NAMESPACE = Integer.toHexString(pidNamespace().hashCode());

  private PartialFiles() {}

  /** Machines and containers may share a folder, and a PID is valid only in its own namespace. */
  private static String pidNamespace() {
    try {
      return Files.readString(Path.of("/proc/sys/kernel/random/boot_id"))
          + Files.readSymbolicLink(Path.of("/proc/self/ns/pid"));
    } catch (IOException notLinux) {
      return Long.toString(ThreadLocalRandom.current().nextLong());
    }
  }

  static String newName() {
    String random = Long.toHexString(ThreadLocalRandom.current().nextLong());
    return ".streamfit-%s-%s-%s.part"
        .formatted(PID_NAMESPACE, ProcessHandle.current().pid(), random);
  }

  /** Removes the abandoned files in a folder. */
  public static void deleteAbandoned(Path folder) {
    try (DirectoryStream<Path> files = Files.newDirectoryStream(folder)) {
      for (Path file : files) {
        Matcher name = NAME.matcher(String.valueOf(file.getFileName()));
        if (name.matches() && isAbandoned(file, name)) {
          Files.deleteIfExists(file);
        }
      }
    } catch (IOException | DirectoryIteratorException e) {
      // They only take up room, which is no reason to fail the work at hand.
    }
  }

  private static boolean isAbandoned(Path file, Matcher name) throws IOException {
    return name.group(1).equals(PID_NAMESPACE)
        ? ProcessHandle.of(Long.parseLong(name.group(2))).isEmpty()
        : Files.getLastModifiedTime(file).toInstant().plus(ABANDONED_AFTER).isBefore(Instant.now());
  }
}
