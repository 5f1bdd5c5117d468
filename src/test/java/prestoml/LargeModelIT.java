package prestoml;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import prestoml.testing.Data;

@Tag("cluster")
class LargeModelIT {
  /** Spaces stand in for the coefficients, which would need a heap of many gigabytes. */
  @Test
  void aModelWhoseTextIsLongerThanAnyStringLoads(@TempDir Path folder) throws IOException {
    PrestoModel model =
        new PrestoClassifier().setRegParam(0.01).fit(Data.frame(Data.random(1, 200, 3, 3), 1));
    model.save(folder.resolve("m").toString());
    Path data = folder.resolve("m/data/model.json.gz");
    byte[] text;
    try (InputStream in = new GZIPInputStream(Files.newInputStream(data))) {
      text = in.readAllBytes();
    }
    byte[] megabyte = " ".repeat(1 << 20).getBytes(StandardCharsets.UTF_8);
    try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(data))) {
      out.write(text, 0, 1);
      for (int i = 0; i < 2100; i++) {
        out.write(megabyte);
      }
      out.write(text, 1, text.length - 1);
    }
    assertThat(Data.parameters(PrestoModel.load(folder.resolve("m").toString())))
        .isEqualTo(Data.parameters(model));
  }
}
