package dev.chord;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Holds the layers that docs/architecture.md draws. */
class LayersTest {
  private static final JavaClasses MAIN =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .importPackages("dev.chord");

  /** Lowest first. */
  private static final List<String> LAYERS =
      List.of(
          "value diff patch parse binding print",
          "state codec",
          "runtime storage edit",
          "commit",
          "transaction bulk",
          "expiry backup mailbox mapview subscription presence web.problem");

  private static String[] packages(List<String> layers) {
    return layers.stream()
        .flatMap(layer -> Arrays.stream(layer.split(" ")))
        .map(name -> "dev.chord.internal." + name)
        .toArray(String[]::new);
  }

  @Test
  void internalPackagesHaveNoCycle() {
    slices().matching("dev.chord.internal.(*)..").should().beFreeOfCycles().check(MAIN);
  }

  @Test
  void everyInternalPackageIsInALayer() {
    noClasses()
        .that()
        .resideInAPackage("dev.chord.internal..")
        .should()
        .resideOutsideOfPackages(packages(LAYERS))
        .check(MAIN);
  }

  @Test
  void noLayerUsesAHigherOne() {
    for (int i = 1; i < LAYERS.size(); i++) {
      noClasses()
          .that()
          .resideInAnyPackage(packages(LAYERS.subList(0, i)))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(packages(LAYERS.subList(i, LAYERS.size())))
          .check(MAIN);
    }
  }

  @Test
  void exportedPackagesReachInternalOnesOnlyByTheirBridge() {
    noClasses()
        .that()
        .resideOutsideOfPackage("dev.chord.internal..")
        .and()
        .haveNameNotMatching("dev\\.chord\\.api\\.Bridge(\\$.*)?")
        .and(not(belongToAnyOf(Engine.class, Edit.class)))
        .should()
        .dependOnClassesThat()
        .resideInAPackage("dev.chord.internal..")
        .check(MAIN);
  }

  @Test
  void internalPackagesDoNotReachForTheWholeInstance() {
    noClasses()
        .that()
        .resideInAPackage("dev.chord.internal..")
        .should()
        .dependOnClassesThat(belongToAnyOf(Chord.class, ChordBuilder.class, Engine.class))
        .check(MAIN);
  }
}
