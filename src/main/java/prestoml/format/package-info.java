/**
 * Internal. One plain record for each saved object, and its way to and from the live class. Only
 * these records carry keys and versions: the names of their components are the keys, and never
 * change. docs/reference/formats.md describes them.
 */
package prestoml.format;
