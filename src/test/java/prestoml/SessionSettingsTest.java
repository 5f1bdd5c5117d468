package prestoml;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import prestoml.testing.Sparks;

class SessionSettingsTest {
  @Test
  void aFileSystemThatOnlyTheSessionKnowsIsSavedToAndLoadedFrom(@TempDir Path folder)
      throws IOException {
    SparkSession session = Sparks.session().newSession();
    session.conf().set("fs.viewfs.mounttable.shop.link./models", folder.toUri().toString());
    new PrestoClassifier().setNumFolds(7).write().session(session).save("viewfs://shop/models/m");
    assertThat(folder.resolve("m")).isNotEmptyDirectory();
    assertThat(
            PrestoClassifier.read().session(session).load("viewfs://shop/models/m").getNumFolds())
        .isEqualTo(7);
  }
}
