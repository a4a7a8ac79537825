package dev.streamfit.release;

import dev.streamfit.cli.Main;
import java.lang.reflect.Method;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** The commands and flags, from the parser's model, which also has those that the help hides. */
final class CommandLineFacts {
  /** Stands for any larger number of operands. */
  private static final int MANY_OPERANDS = 4;

  /** How the code says that a flag was not given, which is nothing that a user sees. */
  private static final String UNSET = "0|0\\.0|Infinity|" + Integer.MAX_VALUE;

  private final SortedSet<String> facts = new TreeSet<>();

  private CommandLineFacts() {}

  static SortedSet<String> read() throws ReflectiveOperationException {
    Method commands = Main.class.getDeclaredMethod("commands", String[].class);
    commands.setAccessible(true);
    CommandLine root = (CommandLine) commands.invoke(null, (Object) new String[0]);
    CommandLineFacts reader = new CommandLineFacts();
    reader.addCommand("streamfit", root.getCommandSpec());
    return reader.facts;
  }

  private void addCommand(String command, CommandSpec spec) {
    facts.add(command);
    int fewest = 0;
    long most = 0;
    for (PositionalParamSpec operand : spec.positionalParameters()) {
      fewest += operand.arity().min();
      most += operand.isMultiValue() ? MANY_OPERANDS : operand.arity().max();
    }
    for (int count = fewest; count <= Math.min(most, MANY_OPERANDS); count++) {
      facts.add(command + " takes operands: " + count);
    }
    int required = 0;
    for (OptionSpec option : spec.options()) {
      for (String name : option.names()) {
        addFlag(command + " " + name, option);
        Stream.of(option.names())
            .filter(alias -> alias.compareTo(name) > 0)
            .forEach(alias -> facts.add(command + " " + name + " is also " + alias));
      }
      if (option.required()) {
        // Counted and not named, since an alias may be added.
        facts.add(Facts.demand(command, "flags: " + ++required));
      }
    }
    spec.subcommands()
        .forEach((name, line) -> addCommand(command + " " + name, line.getCommandSpec()));
  }

  private void addFlag(String flag, OptionSpec option) {
    // A wider arity is no mere addition, since it swallows the operand that follows.
    facts.add(flag + " takes values: " + option.arity());
    if (!option.required()) {
      facts.add(flag + " is optional");
    }
    if (option.isMultiValue()) {
      facts.add(flag + " repeats");
    }
    if (!option.splitRegex().isEmpty()) {
      facts.add(flag + " splits at " + option.splitRegex());
    }
    if (!option.fallbackValue().isEmpty()) {
      facts.add(flag + " alone means " + option.fallbackValue());
    }
    Object usual = option.defaultValue() == null ? option.initialValue() : option.defaultValue();
    if (isPlain(usual) && !spelling(usual).matches(UNSET)) {
      facts.add(flag + " defaults to " + spelling(usual));
    }
    Object[] constants = option.auxiliaryTypes()[0].getEnumConstants();
    for (Object constant : constants == null ? new Object[0] : constants) {
      facts.add(flag + " accepts " + spelling(constant));
    }
  }

  /** Whether a value prints as a user would write it, and not as some internal class. */
  private static boolean isPlain(Object value) {
    return value instanceof String
        || value instanceof Number
        || value instanceof Enum
        || value instanceof Path
        || (value instanceof List<?> list && !list.isEmpty() && isPlain(list.get(0)));
  }

  private static String spelling(Object value) {
    return value instanceof Enum
        ? value.toString().toLowerCase(Locale.ROOT).replace('_', '-')
        : value.toString();
  }
}
