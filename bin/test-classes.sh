# Sourced by the scripts that run a main class from src/test.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
(cd "$root" && mvn -B -q test-compile dependency:build-classpath -Dmdep.outputFile=target/test.classpath >&2)

run_test_class() {
  "${JAVA_HOME:+$JAVA_HOME/bin/}java" "@$root/bin/jvm.options" \
    -cp "$root/target/classes:$root/target/test-classes:$(cat "$root/target/test.classpath")" "$@"
}
