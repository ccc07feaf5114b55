// Gives an animated SVG to Qt as a sequence of images.

#pragma once

#include <memory>

#include <QImage>
#include <QImageIOHandler>

#include <svgplay.h>

class SvgplayHandler : public QImageIOHandler {
public:
    static bool looksLikeSvg(QIODevice *device);

    bool canRead() const override;
    bool read(QImage *image) override;

    bool supportsOption(ImageOption option) const override;
    QVariant option(ImageOption option) const override;
    void setOption(ImageOption option, const QVariant &value) override;

    int imageCount() const override;
    int loopCount() const override;
    int nextImageDelay() const override;
    int currentImageNumber() const override;
    bool jumpToImage(int number) override;
    bool jumpToNextImage() override;

private:
    struct Film {
        std::unique_ptr<SvgplayPlayer, decltype(&svgplay_player_free)> player{nullptr, svgplay_player_free};
        QSize naturalSize;
        double start = 0;
        double step = 0;
        int frameCount = 1;
        bool isEndless = false;
    };

    static std::unique_ptr<Film> load(QIODevice &device);
    Film *film() const;

    // Qt asks const questions whose answers need the document, so the first of them loads it.
    mutable std::unique_ptr<Film> m_film;
    mutable bool m_hasTriedLoading = false;

    QSize m_scaledSize;
    QImage m_lastFrame;
    int m_nextNumber = 0;
};
