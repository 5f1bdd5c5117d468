/**
 * Internal. Saved stages and other outputs, on any Hadoop file system, written whole or not at all.
 */
package prestoml.storage;
