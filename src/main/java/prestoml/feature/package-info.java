/** Internal. How columns become features. */
package prestoml.feature;
