package prestoml.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import prestoml.testing.Processes;
import prestoml.util.Json;

/**
 * A page as headless Chromium shows it at one width. Set CHROMIUM if the browser has another name.
 *
 * @param html its elements once its script has run, without the scripts themselves
 * @param text what a reader sees
 * @param faults each error on the console, blank chart, and element that is cut off
 */
record Browser(String html, String text, int charts, List<String> faults) {
  static final int LAPTOP = 1280;
  static final int PHONE = 360;

  /** Chromium's windows cannot be as narrow as a phone, so the page is in a frame. */
  private static final String FRAME =
"""
<!DOCTYPE html><meta charset="utf-8"><pre id="found"></pre>
<script>
function inspect(frame) {
  const page = frame.contentDocument;
  const width = page.documentElement.clientWidth;
  const faults = page.body.dataset.drawn ? [] : ["the script did not finish"];
  const canvases = [...page.querySelectorAll("canvas")];
  for (const canvas of canvases) {
    // Axes and grids are grey, and every chart's data has a colour.
    const pixels = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data;
    if (!pixels.some((red, i) => i % 4 === 0 && Math.abs(red - pixels[i + 2]) > 80)) {
      faults.push("a blank chart in " + canvas.closest("section").id);
    }
  }
  for (const element of page.querySelectorAll("body *:not(option, .u-over *)")) {
    const { left, right } = element.getBoundingClientRect();
    const spills = element.clientWidth > 0 && element.scrollWidth > element.clientWidth + 1;
    if (left < 0 || right > width + 1 || (spills && !element.matches("select, input"))) {
      faults.push(`${element.tagName} is cut off in ${element.closest("section")?.id}`);
    }
  }
  const text = page.body.innerText;
  page.querySelectorAll("script").forEach((script) => script.remove());
  const html = page.documentElement.outerHTML;
  found.textContent = encodeURIComponent(JSON.stringify({ html, text, charts: canvases.length, faults }));
}
</script>
<iframe onload="inspect(this)" src="report.html" style="border: 0; width: WIDTHpx; height: 800px"></iframe>
""";

  static Browser show(Path folder, String page, int width) throws Exception {
    Files.writeString(folder.resolve("report.html"), page);
    List<String> command =
        new ArrayList<>(
            List.of(
                System.getenv().getOrDefault("CHROMIUM", "chromium"),
                "--headless",
                "--disable-gpu",
                "--no-first-run",
                "--disable-quic",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--hide-scrollbars",
                "--allow-file-access-from-files",
                "--enable-logging=stderr",
                "--user-data-dir=" + Files.createTempDirectory(folder, "profile"),
                "--dump-dom",
                Files.writeString(
                        folder.resolve("frame.html"), FRAME.replace("WIDTH", String.valueOf(width)))
                    .toUri()
                    .toString()));
    if (System.getProperty("user.name").equals("root")) {
      command.add("--no-sandbox");
    }
    var run = Processes.run(new ProcessBuilder(command)).succeeded();
    String found = run.out().replaceFirst("(?s).*?<pre id=\"found\">(.*?)</pre>.*", "$1");
    Browser shown = Json.read(URLDecoder.decode(found, StandardCharsets.UTF_8), Browser.class);
    run.err().lines().filter(line -> line.contains(":CONSOLE")).forEach(shown.faults::add);
    return shown;
  }

  /** At a laptop's width, once neither that nor a phone's has shown a fault. */
  static Browser flawless(Path folder, String page) throws Exception {
    Browser phone = show(folder, page, PHONE);
    Browser laptop = show(folder, page, LAPTOP);
    assertThat(phone.faults).as("on a phone").isEmpty();
    assertThat(laptop.faults).as("on a laptop").isEmpty();
    assertThat(phone.charts).isEqualTo(laptop.charts);
    assertThat(laptop.html).doesNotContain("<img", "<title>hacked");
    assertThat(laptop.text).doesNotContain("NaN", "undefined", "Infinity");
    return laptop;
  }
}
