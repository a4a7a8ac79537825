package dev.streamfit.study;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.streamfit.io.StreamfitException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import org.apache.commons.io.IOUtils;

/** A CSV file that grows by whole votes, each on disk before {@link #append} returns. */
record VoteLog(Path path, FileChannel file) implements AutoCloseable {
  private static final String TITLE = "# streamfit votes (version 1)\n";

  /** Starts a file, or continues one of the same method. */
  static VoteLog open(Path path, VotingMethod method) {
    FileChannel file = null;
    try {
      file = FileChannel.open(path, CREATE, READ, WRITE);
      VoteLog log = new VoteLog(path, file);
      log.begin(method);
      return log;
    } catch (IOException e) {
      IOUtils.closeQuietly(file);
      throw StreamfitException.writing(path.toString(), e);
    }
  }

  private void begin(VotingMethod method) throws IOException {
    if (!lock()) {
      throw new IOException("another viewing test is using it");
    }
    String columns = method == VotingMethod.PAIRS ? "preferred,other" : "video,score";
    String head = TITLE + "viewer,reference," + columns + ",time\n";
    if (file.size() == 0) {
      append(head);
      syncFolder();
    } else if (!read(0, head.length()).equals(head)) {
      String why =
          "it holds something other than the votes of a %s test; name another with --votes";
      throw new IOException(why.formatted(method.id()));
    } else if (!read(file.size() - 1, 1).equals("\n")) {
      append("\n");
    }
  }

  private boolean lock() throws IOException {
    try {
      return file.tryLock() != null;
    } catch (OverlappingFileLockException heldInThisProcess) {
      return false;
    }
  }

  /** A new file survives a crash only once its folder has been synced too. */
  private void syncFolder() throws IOException {
    try (FileChannel folder = FileChannel.open(path.toRealPath().resolveSibling("."))) {
      folder.force(true);
    }
  }

  private String read(long position, int length) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(length);
    file.read(bytes, position);
    return StandardCharsets.UTF_8.decode(bytes.flip()).toString();
  }

  /** Adds all of the rows, or none. */
  synchronized void append(String rows) throws IOException {
    long end = file.size();
    ByteBuffer bytes = StandardCharsets.UTF_8.encode(rows);
    try {
      while (bytes.hasRemaining()) {
        file.write(bytes, end + bytes.position());
      }
      file.force(true);
    } catch (IOException e) {
      file.truncate(end);
      throw e;
    }
  }

  @Override
  public synchronized void close() {
    try {
      file.close();
    } catch (IOException e) {
      throw StreamfitException.writing(path.toString(), e);
    }
  }
}
