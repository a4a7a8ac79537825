package dev.streamfit.testing;

import java.lang.annotation.ElementType;
import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.Tag;

/**
 * Marks a test, or a class of tests, that needs more than a JDK: ffmpeg, a browser, nginx or the
 * built launcher. {@code mvn test} leaves these out, and {@code bin/test} runs them.
 */
@Tag(NeedsPrograms.TAG)
@Inherited
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.TYPE, ElementType.METHOD})
public @interface NeedsPrograms {
  String TAG = "programs";
}
