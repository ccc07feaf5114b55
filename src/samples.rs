pub fn write_to(_: &std::path::Path) -> crate::error::Result<()> {
    Ok(())
}
