package dev.streamfit.bench;

import dev.streamfit.io.Csv;
import dev.streamfit.io.Json;
import dev.streamfit.testing.Shared;
import dev.streamfit.testing.Witness;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * The judge's BD-rates, with luma PSNR against {@code plain} beside them. Arguments go to {@code
 * transcode}, except a leading {@code --only a,b}.
 */
public final class QualityBench {
  private static final Pattern POINT = Pattern.compile("  (\\S+) at (\\d+): (\\{.*})");

  private QualityBench() {}

  public static void main(String[] args) {
    int own = args.length > 1 && args[0].equals("--only") ? 2 : 0;
    List<Object> command = new ArrayList<>(List.of(Shared.path("bin/judge"), "bench"));
    command.addAll(List.of(args).subList(0, own));
    command.addAll(
        List.of("--", "bin/streamfit", "transcode", "{in}", "-o", "{out}", "-b", "{kbps}k"));
    command.addAll(List.of(args).subList(own, args.length));
    String printed = Witness.run(command.toArray());
    System.out.print(printed);

    Map<String, Double> plainPsnr = new HashMap<>();
    for (Csv.Row row :
        Csv.read(Shared.clip("peers.tsv"), "clip", "target", "peer", "psnr").rows()) {
      if (row.text("peer").equals("plain")) {
        plainPsnr.put(row.text("clip") + row.text("target"), row.number("psnr"));
      }
    }
    DoubleSummaryStatistics gains =
        POINT
            .matcher(printed)
            .results()
            .mapToDouble(
                point ->
                    Json.parse("judge", point.group(3)).path("psnr").asDouble()
                        - plainPsnr.get(point.group(1) + point.group(2)))
            .summaryStatistics();
    System.out.printf(
        Locale.ROOT,
        "luma PSNR over plain: mean %+.2f dB, least %+.2f dB%n",
        gains.getAverage(),
        gains.getMin());
  }
}
