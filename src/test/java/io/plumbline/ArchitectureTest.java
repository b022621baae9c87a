package io.plumbline;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.library.dependencies.SliceAssignment;
import com.tngtech.archunit.library.dependencies.SliceIdentifier;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses SOURCE = new ClassFileImporter().importPath("target/classes");

    @Test
    void packagesHaveNoCycles() {
        slices().assignedFrom(new SliceAssignment() {
                    @Override
                    public SliceIdentifier getIdentifierOf(JavaClass type) {
                        return SliceIdentifier.of(type.getPackageName());
                    }

                    @Override
                    public String getDescription() {
                        return "packages";
                    }
                })
                .should()
                .beFreeOfCycles()
                .check(SOURCE);
    }

    @Test
    void theMathematicsKnowsNoSpark() {
        noClasses()
                .that()
                .resideInAnyPackage(own(
                        "formula",
                        "frame",
                        "variable",
                        "design",
                        "tally",
                        "linalg",
                        "sketch",
                        "solve",
                        "select",
                        "inference",
                        "rows",
                        "job",
                        "table",
                        "report"))
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("org.apache.spark..", "org.apache.hadoop..", "scala..")
                .check(SOURCE);
    }

    @Test
    void onlyLinalgCallsBlas() {
        noClasses()
                .that()
                .resideOutsideOfPackage("io.plumbline.linalg")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("dev.ludovic..", "org.netlib..", "breeze..")
                .check(SOURCE);
    }

    @Test
    void onlyPassesAndTheTextSourceTouchSparksExecution() {
        noClasses()
                .that()
                .resideOutsideOfPackages("io.plumbline.pass", "io.plumbline.text")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "org.apache.spark.sql.execution..",
                        "org.apache.spark.sql.catalyst.expressions..",
                        "org.apache.spark.sql.vectorized..",
                        "org.apache.spark.sql.classic..")
                .check(SOURCE);
    }

    private static String[] own(String... packages) {
        return Arrays.stream(packages).map(name -> "io.plumbline." + name).toArray(String[]::new);
    }
}
