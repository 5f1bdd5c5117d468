/** Internal. Small helpers that any package may use. */
package prestoml.util;
