//! Checks each line of stdin against a built-in type, such as `date`, and names those that fail.
//!
//! ```sh
//! cut -d, -f3 orders.csv | cargo run --example check_column -- date
//! ```

use std::process::ExitCode;

use quick_datatypes::{Datatype, Error};

fn main() -> Result<ExitCode, Error> {
    let name = std::env::args().nth(1).unwrap_or_else(|| "decimal".to_owned());
    let datatype = Datatype::built_in(&name)?;
    let mut code = ExitCode::SUCCESS;
    for (number, line) in (1..).zip(std::io::stdin().lines()) {
        if let Err(error) = datatype.validate(&line?) {
            eprintln!("line {number}: {error}");
            code = ExitCode::FAILURE;
        }
    }
    Ok(code)
}
