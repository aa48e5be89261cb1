"""Finding good tours, without proof."""
