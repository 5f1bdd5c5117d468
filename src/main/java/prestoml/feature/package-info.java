/**
 * Internal. How columns become features. A {@link prestoml.feature.FeatureMap} is a list of {@link
 * prestoml.feature.Term}s.
 */
package prestoml.feature;
