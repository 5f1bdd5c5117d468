package prestoml.feature;

import java.util.List;
import java.util.Optional;
import prestoml.parse.CellSource;
import prestoml.parse.Variable;

/** A term with a feature for each level of a {@link Vocabulary}, and none for any other level. */
abstract class VocabularyTerm implements Term {
  final Vocabulary vocabulary;

  VocabularyTerm(Variable.Nominal source, List<String> levels) {
    vocabulary = new Vocabulary(source, levels, false);
  }

  @Override
  public String name() {
    return vocabulary.source().name();
  }

  @Override
  public List<CellSource> inputs() {
    return vocabulary.source().inputs();
  }

  @Override
  public int size() {
    return vocabulary.levels().size();
  }

  @Override
  public String featureName(int position) {
    return name() + "=" + vocabulary.levels().get(position);
  }

  @Override
  public Optional<Vocabulary> vocabulary() {
    return Optional.of(vocabulary);
  }

  /** This term after a refresh, where each level keeps its feature. */
  Refresh.Grown grownTo(VocabularyTerm next) {
    return new Refresh.Grown(
        next, next.vocabulary.levels().stream().mapToInt(vocabulary::position).toArray());
  }
}
