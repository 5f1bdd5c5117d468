package prestoml.feature;

import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import prestoml.parse.Cells;
import prestoml.parse.LevelSource;
import prestoml.parse.TokenSource;
import prestoml.util.Checks;
import prestoml.util.Features;

/**
 * An effect for each tag, or word, of a {@link Vocabulary}; a cell's add up. Any other has none.
 */
public final class BagTerm extends VocabularyTerm {
  /** In a cell of more tokens, each counts for less, so that their sum varies no more. */
  public static final int FULL_TOKENS = 8;

  /** In any batch, some texts have only words that are new. */
  private static final double USUAL_NEW_TEXTS = 0.1;

  private final TokenSource source;

  /** The tokens must be sorted. */
  public BagTerm(TokenSource source, List<String> tokens) {
    super(source, tokens);
    this.source = source;
    Checks.require(
        IntStream.range(1, tokens.size())
            .allMatch(i -> tokens.get(i - 1).compareTo(tokens.get(i)) < 0),
        "its tokens are out of order");
  }

  public TokenSource source() {
    return source;
  }

  /** The value of each feature of a cell that has so many tokens, known or not. */
  public static double share(int tokens) {
    return tokens <= FULL_TOKENS ? 1 : Math.sqrt((double) FULL_TOKENS / tokens);
  }

  @Override
  public void encode(Object[] values, int start, Features.Builder out) {
    List<String> tokens = source.levels(values);
    for (String token : tokens) {
      int position = vocabulary.position(token);
      if (position >= 0) {
        out.add(start + position, share(tokens.size()));
      }
    }
  }

  @Override
  public Node collapse(double[] coefficients) {
    return new Node.Bag(source, vocabulary.values(coefficients));
  }

  @Override
  public List<PriorGroups.Group> priorGroups() {
    return List.of(new PriorGroups.Group(name(), PriorGroups.Kind.TOKEN, size()));
  }

  @Override
  public EffectGrid effectGrid(int shares) {
    return EffectGrid.indicators(EffectGrid.Shape.TOKENS, size(), size(), vocabulary.levels()::get);
  }

  /** New words are usual, so only a cell without a known token is new. */
  @Override
  public List<Domain> domains() {
    return source.unit() == TokenSource.Unit.CELL
        ? List.of()
        : List.of(
            new Domain.Levels(
                LevelSource.plain(source.column()),
                cell ->
                    source.value(cell.equals(Cells.MISSING) ? null : cell).stream()
                        .anyMatch(
                            token ->
                                token.equals(Cells.MISSING) || vocabulary.position(token) >= 0),
                source.unit() == TokenSource.Unit.WORDS ? USUAL_NEW_TEXTS : 0));
  }

  @Override
  public Optional<Factor> asFactor(IntToDoubleFunction means) {
    return source.unit() == TokenSource.Unit.CELL
        ? Optional.empty()
        : Optional.of(Factor.ofCommonest(this, means));
  }

  @Override
  public Refresh.Grown grow(Refresh refresh) {
    return grownTo(new BagTerm(source, refresh.levels(this)));
  }
}
