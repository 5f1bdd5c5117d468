package prestoml.files;

/** What the user has put on the classpath. */
public final class Jars {
  private Jars() {}

  /** Asks the loader that spark-submit gives {@code --jars} and {@code --packages} to. */
  public static boolean have(String className) {
    return Thread.currentThread()
            .getContextClassLoader()
            .getResource(className.replace('.', '/') + ".class")
        != null;
  }
}
