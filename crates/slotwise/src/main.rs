mod files;
mod shop;
mod values;

fn main() {}
