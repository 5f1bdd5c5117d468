package prestoml.blocks;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

class WorkspaceTest {
  private final Workspace shared = new Workspace();
  private final List<String> calls = new ArrayList<>();

  private static Block block(int rows) {
    return new Block(new int[] {0, rows}, null, null, null, null, 0, 0, BoundaryRange.ALL);
  }

  private Function<Block, String> function(String key) {
    return shared.get(
        List.of(key),
        () ->
            block -> {
              calls.add(key + block.size());
              return key + block.size();
            });
  }

  @Test
  void equalKeysShareOneCallForEachBlock() {
    List<Function<Block, String>> functions = List.of(function("a"), function("b"), function("a"));
    List<String> results = new ArrayList<>();
    for (Block block : List.of(block(1), block(2))) {
      functions.forEach(own -> results.add(own.apply(block)));
    }
    assertThat(results).containsExactly("a1", "b1", "a1", "a2", "b2", "a2");
    assertThat(calls).containsExactly("a1", "b1", "a2", "b2");
  }
}
