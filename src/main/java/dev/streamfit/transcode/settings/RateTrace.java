package dev.streamfit.transcode.settings;

import com.fasterxml.jackson.databind.JsonNode;
import dev.streamfit.io.Csv;
import dev.streamfit.io.Failures;
import dev.streamfit.io.Json;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.picture.BitRate;
import dev.streamfit.picture.Times;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;

/** A video rate that changes over time. After its end, its last rate above zero holds. */
public final class RateTrace implements Target {
  private static final double MAX_KBPS = 1e7;
  private static final double MAX_MS = 1e10;
  private static final String DURATION = "duration_ms";
  private static final String BANDWIDTH = "bandwidth_kbps";
  private static final String LATENCY = "latency_ms";

  /** A stretch with one rate, which is zero in an outage. Only a simulation uses the latency. */
  public record Period(long durationUs, BitRate rate, long latencyUs) {}

  private final List<Period> periods;
  private final long[] startsUs;
  private final double[] bitsPerSecond;
  private final double[] bitsBefore;

  public RateTrace(List<Period> periods) {
    this.periods = List.copyOf(periods);
    startsUs = new long[periods.size() + 1];
    bitsPerSecond = new double[startsUs.length];
    bitsBefore = new double[startsUs.length];
    for (int index = 0; index < periods.size(); index++) {
      Period period = periods.get(index);
      if (period.durationUs() <= 0) {
        throw new IllegalArgumentException("a period has to last");
      }
      bitsPerSecond[index] = (double) period.rate().bitsPerSecond();
      startsUs[index + 1] = startsUs[index] + period.durationUs();
      bitsBefore[index + 1] =
          bitsBefore[index] + bitsPerSecond[index] * Times.seconds(period.durationUs());
      if (bitsPerSecond[index] > 0) {
        bitsPerSecond[periods.size()] = bitsPerSecond[index];
      }
    }
  }

  public List<Period> periods() {
    return periods;
  }

  /** Reads a file as {@link #periods} does. */
  public static RateTrace read(Path file) {
    return new RateTrace(periods(file));
  }

  /**
   * Reads {@code duration_ms}, {@code bandwidth_kbps} and, if it is there, {@code latency_ms}: from
   * a table if the file is named like one, and otherwise from a JSON array of objects.
   */
  public static List<Period> periods(Path file) {
    List<Period> periods =
        file.toString().matches("(?is).*\\.[ct]sv") ? fromTable(file) : fromJson(file);
    periods.removeIf(period -> period.durationUs() == 0);
    if (periods.stream().allMatch(period -> period.rate().bitsPerSecond() == 0)) {
      throw fault(file, "the trace has no period with a bandwidth above zero");
    }
    return periods;
  }

  private static List<Period> fromTable(Path file) {
    List<Period> periods = new ArrayList<>();
    for (Csv.Row row : Csv.read(file, DURATION, BANDWIDTH).rows()) {
      periods.add(
          period(
              name -> name.equals(LATENCY) ? row.optionalNumber(name).orElse(0) : row.number(name),
              row::fault));
    }
    return periods;
  }

  private static List<Period> fromJson(Path file) {
    JsonNode root = Json.read(file);
    if (!root.isArray()) {
      throw fault(
          file, "a trace is a JSON array like [{\"duration_ms\": 5000, \"bandwidth_kbps\": 600}]");
    }
    List<Period> periods = new ArrayList<>();
    for (JsonNode object : root) {
      periods.add(
          period(
              name -> {
                JsonNode value = Json.field(object, name);
                return name.equals(LATENCY) && (value.isMissingNode() || value.isNull())
                    ? 0
                    : Json.number(value);
              },
              cause -> fault(file, "period " + (periods.size() + 1) + " " + cause)));
    }
    return periods;
  }

  private static Period period(
      ToDoubleFunction<String> fields, Function<String, StreamfitException> fault) {
    ToDoubleFunction<String> checked =
        name -> {
          double value = fields.applyAsDouble(name);
          double max = name.equals(BANDWIDTH) ? MAX_KBPS : MAX_MS;
          if (!(value >= 0 && value <= max)) {
            throw fault.apply("needs " + name + " as a number from 0 to " + (long) max);
          }
          return value;
        };
    return new Period(
        Math.round(1000 * checked.applyAsDouble(DURATION)),
        BitRate.ofKbps(checked.applyAsDouble(BANDWIDTH)),
        Math.round(1000 * checked.applyAsDouble(LATENCY)));
  }

  private static StreamfitException fault(Path file, String cause) {
    return Failures.badInput(file, cause);
  }

  /** The bits that the trace allows from its start up to a time. */
  public double bitsUntil(long timeUs) {
    int found = Arrays.binarySearch(startsUs, timeUs);
    int index = Math.max(0, found >= 0 ? found : -found - 2);
    return bitsBefore[index] + bitsPerSecond[index] * Times.seconds(timeUs - startsUs[index]);
  }

  /**
   * The geometric mean outside outages, over the first {@code durationUs}. Quality goes with the
   * logarithm of the rate, so this is the one rate to choose a picture size for.
   */
  public double typicalBitsPerSecond(long durationUs) {
    double logSum = 0;
    double seconds = 0;
    for (int index = 0; index < startsUs.length && startsUs[index] < durationUs; index++) {
      long endUs =
          index + 1 < startsUs.length ? Math.min(durationUs, startsUs[index + 1]) : durationUs;
      if (bitsPerSecond[index] > 0) {
        logSum += Math.log(bitsPerSecond[index]) * Times.seconds(endUs - startsUs[index]);
        seconds += Times.seconds(endUs - startsUs[index]);
      }
    }
    return seconds == 0 ? 0 : Math.exp(logSum / seconds);
  }
}
