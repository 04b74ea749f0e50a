use example_service::database::Pool;

#[tokio::main(flavor = "current_thread")]
async fn main() {
    let pool = Pool::with_sample_data().expect("SQLite works in memory");
    for (name, items) in example_service::listing(&pool)
        .await
        .expect("the queries are valid")
    {
        println!("{name}: {}", items.join(", "));
    }
}
