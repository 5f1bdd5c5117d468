/** Scoring without Spark. {@link prestoml.scoring.Scorer} is supported API. */
package prestoml.scoring;
