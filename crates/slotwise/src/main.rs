mod export;
mod files;
mod sheets;
mod shop;
mod values;

fn main() {}
