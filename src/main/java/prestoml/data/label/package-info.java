/** Internal. How far down the funnel each row got. */
package prestoml.data.label;
