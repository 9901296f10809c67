# gives: <fn>
fn x => x 10
