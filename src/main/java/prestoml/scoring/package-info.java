/**
 * From boundaries to probabilities, without Spark. {@link prestoml.scoring.Scorer} is the supported
 * API; the other classes are internal.
 */
package prestoml.scoring;
