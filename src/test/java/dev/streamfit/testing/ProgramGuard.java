package dev.streamfit.testing;

import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * Fails a test that uses an outside program without {@link NeedsPrograms}, also on a machine that
 * has the program. JUnit finds it through {@code META-INF/services}.
 */
public final class ProgramGuard
    implements BeforeAllCallback, BeforeEachCallback, AfterEachCallback, AfterAllCallback {
  /** A JVM runs one test at a time, and that test may start programs from any thread. */
  private static volatile @Nullable ExtensionContext running;

  /**
   * To be called before a program is started, or its kept result is used. Outside a test it does
   * nothing.
   */
  public static void check(Object program) {
    ExtensionContext test = running;
    if (test != null && !test.getTags().contains(NeedsPrograms.TAG)) {
      String method = test.getTestMethod().map(Method::getName).map(name -> "#" + name).orElse("");
      throw new AssertionError(
          "add @NeedsPrograms to "
              + test.getRequiredTestClass().getName()
              + method
              + ", which runs "
              + program);
    }
  }

  @Override
  public void beforeAll(ExtensionContext testClass) {
    running = testClass;
  }

  @Override
  public void beforeEach(ExtensionContext test) {
    running = test;
  }

  @Override
  public void afterEach(ExtensionContext test) {
    running = test.getParent().orElse(null);
  }

  @Override
  public void afterAll(ExtensionContext testClass) {
    running = null;
  }
}
