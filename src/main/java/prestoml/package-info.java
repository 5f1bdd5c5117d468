/**
 * PRESTO for Spark ML: {@link prestoml.PrestoClassifier} fits a {@link prestoml.PrestoModel},
 * {@link prestoml.FunnelLabeler} makes its labels, and {@link prestoml.FunnelEvaluator} scores it.
 */
package prestoml;
