/** Internal. Scores a DataFrame. */
package prestoml.transform;
