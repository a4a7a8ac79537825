package dev.streamfit.release;

import static java.util.stream.Collectors.joining;

import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.util.Arrays;
import java.util.Collection;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Stream;

/** What a program that is compiled against public types can rely on. */
final class ApiFacts {
  private final SortedSet<String> facts = new TreeSet<>();

  private ApiFacts() {}

  /** A type that is missing or not public gives no facts. */
  static SortedSet<String> read(Collection<String> typeNames) {
    ApiFacts reader = new ApiFacts();
    for (String name : typeNames) {
      try {
        Class<?> type = Class.forName(name, false, ApiFacts.class.getClassLoader());
        if (Modifier.isPublic(type.getModifiers())) {
          reader.addType(type);
        }
      } catch (ClassNotFoundException e) {
        // The comparison reports all of its facts as lost.
      }
    }
    return reader.facts;
  }

  private void addType(Class<?> type) {
    String name = type.getName();
    facts.add(name);
    facts.add(
        name
            + (type.isInterface() ? " is an interface" : " is a class")
            + variables(type.getTypeParameters()));
    if (isOpen(type)) {
      facts.add(name + " may be extended");
    }
    addSupertypes(name, type);
    if (!Modifier.isAbstract(type.getModifiers())) {
      Stream.of(type.getConstructors()).forEach(each -> facts.add(name + " has new" + call(each)));
    }
    for (Field field : type.getFields()) {
      facts.add(
          name
              + " has "
              + (field.isEnumConstant() ? "the constant" : declaration(field))
              + " "
              + field.getName());
    }
    RecordComponent[] components =
        type.isRecord() ? type.getRecordComponents() : new RecordComponent[0];
    // Components of one type can change places with no change to any signature.
    for (int at = 0; at < components.length; at++) {
      facts.add(name + " has component " + at + ": " + components[at].getName());
    }
    Stream.of(type.getMethods())
        .filter(method -> !method.isSynthetic() && !comesWithTheJdk(type, method))
        .forEach(method -> addMethod(type, method));
  }

  private void addSupertypes(String name, Class<?> type) {
    Stream.concat(
            Stream.ofNullable(type.getGenericSuperclass()), Stream.of(type.getGenericInterfaces()))
        .forEach(
            parent -> {
              Class<?> raw =
                  (Class<?>)
                      (parent instanceof ParameterizedType generic ? generic.getRawType() : parent);
              if (raw != Object.class && Modifier.isPublic(raw.getModifiers())) {
                facts.add(name + " extends " + parent.getTypeName());
              }
              addSupertypes(name, raw);
            });
  }

  private void addMethod(Class<?> type, Method method) {
    int modifiers = method.getModifiers();
    String signature =
        (Modifier.isStatic(modifiers) ? "static " : "")
            + method.getGenericReturnType().getTypeName()
            + " "
            + method.getName()
            + call(method);
    facts.add(type.getName() + " has " + signature);
    if (isOpen(type) && !Modifier.isStatic(modifiers) && !Modifier.isFinal(modifiers)) {
      facts.add(type.getName() + " lets override " + signature);
    }
    if (isOpen(type) && Modifier.isAbstract(modifiers)) {
      facts.add(Facts.demand(type.getName(), signature));
    }
  }

  private static boolean isOpen(Class<?> type) {
    return !Modifier.isFinal(type.getModifiers()) && !type.isSealed();
  }

  /** Such methods differ between JDKs, and the supertype vouches for them. */
  private static boolean comesWithTheJdk(Class<?> type, Method method) {
    Class<?> base = type;
    while (base != null && !base.getName().startsWith("java.")) {
      base = base.getSuperclass();
    }
    return base != null
        && Stream.of(base.getMethods())
            .anyMatch(
                each ->
                    each.getName().equals(method.getName())
                        && Arrays.equals(each.getParameterTypes(), method.getParameterTypes()));
  }

  private static String declaration(Field field) {
    return Modifier.toString(field.getModifiers()) + " " + field.getGenericType().getTypeName();
  }

  private static String call(Executable member) {
    Type[] thrown = member.getGenericExceptionTypes();
    return variables(member.getTypeParameters())
        + "("
        + names(member.getGenericParameterTypes())
        + (member.isVarArgs() ? "...)" : ")")
        + (thrown.length == 0 ? "" : " throws " + names(thrown));
  }

  private static String variables(TypeVariable<?>[] variables) {
    return Stream.of(variables)
        .map(each -> "<" + each.getName() + " extends " + names(each.getBounds()) + ">")
        .collect(joining());
  }

  private static String names(Type[] types) {
    return Stream.of(types).map(Type::getTypeName).collect(joining(", "));
  }
}
