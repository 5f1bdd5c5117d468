/** Internal. The saved formats. */
package prestoml.format;
