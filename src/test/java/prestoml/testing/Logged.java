package prestoml.testing;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.logging.Logger;

/** What the library logs through the JDK. */
public final class Logged {
  private Logged() {}

  public static List<String> during(Runnable work) {
    List<String> logged = Collections.synchronizedList(new ArrayList<>());
    Logger logger = Logger.getLogger("prestoml");
    logger.setFilter(line -> !logged.add(line.getMessage()));
    try {
      work.run();
    } finally {
      logger.setFilter(null);
    }
    return logged;
  }
}
