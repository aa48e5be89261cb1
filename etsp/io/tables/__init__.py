"""Tables, whose separator, notation, layout and kind must all be found."""
