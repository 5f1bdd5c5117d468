/**
 * Funnel models for Spark ML. {@link prestoml.FunnelClassifier} fits a {@link prestoml.FunnelModel}
 * to a DataFrame as it is. {@link prestoml.PrestoClassifier} is the paper's estimator, for which
 * {@link prestoml.FunnelLabeler} makes labels. {@link prestoml.FunnelEvaluator} scores either
 * model.
 */
package prestoml;
