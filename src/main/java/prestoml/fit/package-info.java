/** Internal. What both ways of fitting share. */
package prestoml.fit;
