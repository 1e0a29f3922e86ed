// A child of many atoms would have no place in the written order.
enum Colour { Red }
sig Shade extends Colour {}
