/** Seeded generators. {@link prestoml.simulation.Simulations} is the supported API. */
package prestoml.simulation;
