package dev.streamfit.transcode.batch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BatchTest {
  @TempDir Path folder;

  private Batch batchOf(String... names) throws IOException {
    Path in = Files.createDirectory(folder.resolve("in"));
    for (String name : names) {
      Files.createFile(in.resolve(name));
    }
    return Batch.of(List.of(in), folder.resolve("new/out"), "mkv");
  }

  @Test
  void of_namesThatDifferOnlyInCaseOrExtension_getSeparateOutputs() throws IOException {
    assertThat(batchOf("Clip.MOV", "clip.mp4", "clip.ts", "v1.2.webm").items())
        .extracting(item -> item.output().toFile().getName())
        .containsExactly("Clip.mkv", "clip-2.mkv", "clip-3.mkv", "v1.2.mkv");
    assertThat(folder.resolve("new/out")).isDirectory();
  }

  @Test
  void of_folder_skipsOtherFilesAndIgnoresHiddenOnes() throws IOException {
    Batch batch = batchOf("a.mp4", ".b.mp4", "mp4", "notes.txt");
    assertThat(batch.items()).hasSize(1);
    assertThat(batch.skipped())
        .extracting(file -> file.toFile().getName())
        .containsExactly("mp4", "notes.txt");
  }

  @Test
  void of_noVideos_failsAndCreatesNothing() {
    assertThatThrownBy(() -> batchOf("notes.txt")).hasMessageEndingWith("has no video files");
    assertThat(folder.resolve("new")).doesNotExist();
  }

  @Test
  void canBeFolder_videoNameOrExistingFile_isFalse() throws IOException {
    assertThat(Batch.canBeFolder(folder + "/out.MP4")).isFalse();
    assertThat(Batch.canBeFolder(Files.createFile(folder.resolve("file")).toString())).isFalse();
    assertThat(Batch.canBeFolder(folder + "/out.mp4/")).isTrue();
    assertThat(Batch.canBeFolder(Files.createDirectory(folder.resolve("d.ts")).toString()))
        .isTrue();
  }

  @Test
  void run_badInput_goesOnAndCountsIt() throws IOException {
    Batch batch = batchOf("a.mp4", "b.mp4");
    List<Batch.Item> failed = new ArrayList<>();
    assertThat(batch.run(failing(Kind.BAD_INPUT), (item, failure) -> failed.add(item)))
        .isEqualTo(2);
    assertThat(failed).isEqualTo(batch.items());
  }

  @Test
  void run_usageError_stopsAtOnce() throws IOException {
    Batch batch = batchOf("a.mp4", "b.mp4");
    assertThatThrownBy(() -> batch.run(failing(Kind.USAGE), (item, failure) -> {}))
        .hasMessageEndingWith("a.mp4");
  }

  private static Consumer<Batch.Item> failing(Kind kind) {
    return item -> {
      throw new StreamfitException(kind, item.input().toString());
    };
  }
}
