package prestoml;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.syntax.ArchRuleDefinition;
import com.tngtech.archunit.library.dependencies.SlicesRuleDefinition;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class ArchitectureTest {
  private static final JavaClasses MAIN =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("prestoml");
  private static final String SPARK =
      "org.apache.spark.. org.apache.hadoop.. scala scala.reflect com.google.gson ";
  private static final String CORE =
      "prestoml.scoring prestoml.blocks prestoml.likelihood prestoml.solver prestoml.tuning ";
  private static final String ROWS =
      SPARK + "prestoml.scoring prestoml.blocks prestoml.distributed ";
  private static final String FACE =
      ROWS
          + CORE
          + "prestoml.storage prestoml.metrics prestoml.sheets prestoml.columns prestoml.report prestoml.funnel prestoml.events prestoml ";

  /** No list has Scala's collections or json4s, which differ between Spark's two lines. */
  static Stream<Arguments> layers() {
    return Stream.of(
        Arguments.of("prestoml.scoring", "com.google.gson org.apache.commons.numbers.gamma"),
        Arguments.of("prestoml.blocks", "dev.ludovic.netlib.blas prestoml.scoring"),
        Arguments.of("prestoml.likelihood", "prestoml.blocks prestoml.scoring"),
        Arguments.of(
            "prestoml.solver",
            "prestoml.scoring prestoml.blocks prestoml.likelihood org.apache.commons.math3.linear"),
        Arguments.of("prestoml.tuning", CORE + "org.apache.commons.math3.."),
        Arguments.of("prestoml.distributed", ROWS + "prestoml.tuning com.esotericsoftware.kryo.."),
        Arguments.of("prestoml.storage", SPARK + "prestoml.scoring"),
        Arguments.of("prestoml.metrics", ROWS),
        Arguments.of("prestoml.sheets", ROWS),
        Arguments.of(
            "prestoml.columns",
            ROWS + "prestoml.sheets org.apache.commons.math3.special com.clearspring.analytics.."),
        Arguments.of("prestoml.events", ROWS + "prestoml.columns"),
        Arguments.of("prestoml.report", "prestoml.scoring com.google.gson"),
        Arguments.of(
            "prestoml.funnel",
            ROWS
                + "prestoml.likelihood prestoml.tuning prestoml.sheets prestoml.columns prestoml.report"),
        Arguments.of("prestoml", FACE + "org.slf4j com.esotericsoftware.kryo.."),
        Arguments.of("prestoml.simulation", FACE),
        Arguments.of(
            "prestoml.files",
            ROWS
                + "prestoml.sheets prestoml.columns prestoml.storage com.univocity.. org.dhatim.. javax.xml.stream org.apache.parquet.. org.apache.commons.compress.."),
        Arguments.of("prestoml.table", FACE),
        Arguments.of("prestoml.comparison", FACE + "prestoml.table"),
        Arguments.of("prestoml.cli", FACE + "prestoml.. picocli org.apache.logging.."));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("layers")
  void aPackageUsesOnlyWhatLiesBelowIt(String name, String allowed) {
    ArchRuleDefinition.classes()
        .that()
        .resideInAPackage(name)
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage(
            Stream.concat(
                    Stream.of(name, "java..", ""), Arrays.stream(allowed.trim().split(" ", -1)))
                .toArray(String[]::new))
        .check(MAIN);
  }

  @Test
  void packagesFormNoCycle() {
    SlicesRuleDefinition.slices().matching("(**)").should().beFreeOfCycles().check(MAIN);
  }
}
