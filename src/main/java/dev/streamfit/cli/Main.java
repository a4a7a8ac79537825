package dev.streamfit.cli;

import dev.streamfit.cli.view.Terminal;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.manifest.Urls;
import dev.streamfit.picture.BitRate;
import dev.streamfit.picture.ByteSize;
import dev.streamfit.transcode.Transcoder;
import dev.streamfit.transcode.settings.AudioChoice;
import java.io.File;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.InvalidPathException;
import java.util.List;
import java.util.function.Function;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** The command line's entry point, and the one place that turns failures into exit codes. */
@Command(
    name = "streamfit",
    description = "Fits a video to a bit rate, and makes it look as good as that rate allows.",
    mixinStandardHelpOptions = true,
    versionProvider = Main.Version.class,
    scope = CommandLine.ScopeType.INHERIT,
    sortOptions = false,
    usageHelpAutoWidth = true)
public final class Main {
  private static final int FAILED = 1;
  private static final int BAD_USAGE = 2;

  /** Each names a class: {@code serve} is {@code ServeCommand}. */
  private static final List<String> COMMANDS =
      List.of(
          "transcode", "analyze", "serve", "compare", "inspect", "simulate", "study", "calibrate");

  private static final List<String> OUTPUT_OPTIONS =
      List.of("-o", "--output", "--report", "--html", "--csv");

  private Main() {}

  public static void main(String[] args) {
    // Not at the jar's root, where it would configure the logging of every program that embeds us.
    System.getProperties()
        .putIfAbsent("logback.configurationFile", "dev/streamfit/cli/logback.xml");
    PrintWriter out = new PrintWriter(System.out, true, StandardCharsets.UTF_8);
    PrintWriter err = new PrintWriter(System.err, true, StandardCharsets.UTF_8);
    System.exit(run(out, err, args));
  }

  /** Runs one command and returns its exit code. */
  public static int run(PrintWriter out, PrintWriter err, String... args) {
    if (needsFfmpegAtOnce(args)) {
      // Loading FFmpeg takes as long as parsing, so they overlap. A failure recurs on first use.
      Thread loader = new Thread(Transcoder::warmUp, "streamfit-loader");
      loader.setUncaughtExceptionHandler((thread, failure) -> {});
      loader.setDaemon(true);
      loader.start();
    }
    CommandLine line = commands(args);
    line.registerConverter(BitRate.class, converter(BitRate::parse))
        .registerConverter(ByteSize.class, converter(ByteSize::parse))
        .registerConverter(AudioChoice.class, converter(AudioChoice::parse))
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setExpandAtFiles(false)
        .setOut(out)
        .setErr(err)
        .setParameterExceptionHandler((e, unused) -> report(err, withoutSecrets(e), BAD_USAGE))
        .setExecutionExceptionHandler((e, unused, parsed) -> report(err, e));
    try {
      if (args.length == 0) {
        line.usage(err);
        return BAD_USAGE;
      }
      return line.execute(withDashedNamesAsPaths(args));
    } catch (OutOfMemoryError e) {
      return report(err, "out of memory; allow more with STREAMFIT_JAVA_OPTS=-Xmx4g", FAILED);
    } catch (Error e) {
      return report(err, e);
    } finally {
      out.flush();
      err.flush();
    }
  }

  private static boolean needsFfmpegAtOnce(String... args) {
    List<String> words = List.of(args);
    return words.indexOf("serve") == 0
        ? !words.contains("--sign")
        : args.length > 1 && List.of("transcode", "analyze").contains(args[0]);
  }

  /** Every command or, to keep start-up short, only the one that the arguments name. */
  static CommandLine commands(String... args) {
    CommandLine line = new CommandLine(new Main());
    boolean named = args.length > 0 && COMMANDS.contains(args[0]);
    for (String name : named ? List.of(args[0]) : COMMANDS) {
      line.addSubcommand(name, commandClass(name));
    }
    return line;
  }

  /** A file such as {@code -take 1.mp4} would otherwise be read as a cluster of options. */
  private static String[] withDashedNamesAsPaths(String[] args) {
    String[] plain = args.clone();
    for (int at = 1; at < args.length; at++) {
      if (args[at].startsWith("-")
          && args[at].matches("-.*\\.\\w+")
          && (OUTPUT_OPTIONS.contains(args[at - 1]) || new File(args[at]).exists())) {
        plain[at] = "./" + args[at];
      }
    }
    return plain;
  }

  private static Class<?> commandClass(String name) {
    String simpleName = Character.toUpperCase(name.charAt(0)) + name.substring(1) + "Command";
    try {
      return Class.forName(Main.class.getPackageName() + "." + simpleName);
    } catch (ClassNotFoundException e) {
      throw new IllegalStateException("no class for the command " + name, e);
    }
  }

  private static <T> ITypeConverter<T> converter(Function<String, T> parser) {
    return text -> {
      try {
        return parser.apply(text);
      } catch (IllegalArgumentException e) {
        throw new TypeConversionException(e.getMessage());
      }
    };
  }

  private static int report(PrintWriter err, Throwable failure) {
    if (System.getenv("STREAMFIT_DEBUG") != null) {
      failure.printStackTrace(err);
    }
    boolean usage = failure instanceof StreamfitException known && known.kind() == Kind.USAGE;
    return report(err, describe(failure), usage ? BAD_USAGE : FAILED);
  }

  /** The line that tells a user of a failure. */
  static String describe(Throwable failure) {
    if (failure instanceof InvalidPathException invalid) {
      return invalid.getInput() + ": cannot be a file's name here; try LC_ALL=C.UTF-8";
    }
    return failure instanceof StreamfitException known
        ? known.getMessage()
        : "internal error: " + failure + " (STREAMFIT_DEBUG=1 shows where)";
  }

  private static int report(PrintWriter err, String message, int exitCode) {
    new Terminal(err).report(message);
    return exitCode;
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      String version = Main.class.getPackage().getImplementationVersion();
      return new String[] {"streamfit " + (version == null ? "(not packaged)" : version)};
    }
  }

  /** The message quotes a misplaced argument, which may be an origin's URL with a password. */
  private static String withoutSecrets(CommandLine.ParameterException mistake) {
    String message = String.valueOf(mistake.getMessage());
    return message.matches("(?s).*(://|:\\S+@|\\?\\S+=).*")
        ? Urls.withoutSecrets(message)
        : message;
  }
}
