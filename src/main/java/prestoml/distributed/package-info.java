/**
 * Internal. Blocks as a cached RDD, and one pass as one aggregation.
 *
 * <p>Only primitive arrays are cached, shuffled, broadcast or collected, so Kryo needs no class of
 * ours registered.
 */
package prestoml.distributed;
